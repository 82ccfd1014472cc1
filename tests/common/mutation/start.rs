//! Random changes to the start of a certificate, and to the way from it into a disproof.

use meander_schema::StartTerms;
use meander_schema::certificate::{Disproof, Mark, Nesting, ProofRule, rules};

use super::Mutator;
use crate::forge::number;

impl Mutator {
    pub(super) fn start(&mut self, start: &mut StartTerms) {
        match (self.random.u8(..4), &mut *start) {
            (0, _) => *start = StartTerms::Basic,
            (1 | 2, StartTerms::One(term)) => self.term(term),
            _ => *start = StartTerms::One(self.any_term()),
        }
    }

    pub(super) fn entry(&mut self, certificate: &mut Disproof, marks: &mut [Mark]) {
        let Some(entry) = &mut certificate.entry else {
            return;
        };
        match self.random.u8(..10) {
            0 => self.start(&mut certificate.start),
            // Both at once, or the root would be no start term.
            1 if !entry.nodes.is_empty() => {
                self.term(&mut entry.nodes[0].term);
                certificate.start = StartTerms::One(entry.nodes[0].term.clone());
            }
            2 => self.list(&mut entry.nodes),
            3 => {
                let orders = [Nesting::None, Nesting::InnerFirst, Nesting::OuterFirst];
                certificate.proof_rule = ProofRule::Product(rules::Product {
                    nesting: orders[self.random.usize(..3)],
                    base: number("1/2"),
                });
            }
            _ => {
                if let Some(node) = self.pick(&mut entry.nodes) {
                    self.node(node, marks);
                }
            }
        }
    }
}
