//! The proof rules that disprove, as data. Each has a file here and a line in the table below.
//!
//! All of them list kinds. A rule's own file says what else its element holds.

pub mod closing;
pub mod context_pumping;
pub mod drift;
pub mod duplication;
pub mod exponential;
pub mod growth;
pub mod indexed;
pub mod normal_arguments;
pub mod product;
mod syntax;
pub mod two_counters;

use super::parser::Parser;
use super::xml::{Element, Parsed};
use syntax::Syntax;

type Reader = fn(&mut Parser<'_>, &mut Element) -> Parsed<ProofRule>;

macro_rules! proof_rules {
    ($($element:literal => $file:ident::$rule:ident,)*) => {
        $(pub use $file::$rule;)*

        /// The proof rule that concludes the claim from the kinds.
        #[derive(Clone, Debug, PartialEq)]
        pub enum ProofRule {
            $($rule($rule),)*
        }

        $(impl From<$rule> for ProofRule {
            fn from(rule: $rule) -> ProofRule {
                ProofRule::$rule(rule)
            }
        })*

        impl ProofRule {
            /// The name of its element.
            pub fn keyword(&self) -> &'static str {
                match self {
                    $(ProofRule::$rule(_) => $element,)*
                }
            }

            pub(super) fn reader(element: &str) -> Option<(&'static str, Reader)> {
                match element {
                    $($element => Some(($element, |parser, element| Ok($rule::read(parser, element)?.into()))),)*
                    _ => None,
                }
            }

            pub(super) fn read_kind(&mut self, parser: &mut Parser<'_>, kind: &mut Element) -> Parsed<()> {
                match self {
                    $(ProofRule::$rule(rule) => rule.read_kind(parser, kind),)*
                }
            }

            pub(super) fn syntax(&self) -> &dyn Syntax {
                match self {
                    $(ProofRule::$rule(rule) => rule,)*
                }
            }
        }
    };
}

proof_rules! {
    "drift" => drift::Drift,
    "normalArguments" => normal_arguments::NormalArguments,
    "twoCounters" => two_counters::TwoCounters,
    "closingSubstitution" => closing::Closing,
    "contextPumping" => context_pumping::ContextPumping,
    "duplication" => duplication::Duplication,
    "growth" => growth::Growth,
    "exponentialValues" => exponential::Exponential,
    "product" => product::Product,
    "indexedTerms" => indexed::IndexedTerms,
}

impl ProofRule {
    /// Whether kinds have a weight and a sum. Where they have none, both are 0 in a kind.
    pub fn weighs_kinds(&self) -> bool {
        self.syntax().weighs_kinds()
    }
}
