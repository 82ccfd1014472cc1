//! Reads and writes the lemmas, kinds and trees of `<indexedTerms>`.

use super::expression::parameter;
use super::{Action, Case, Expression, IndexedTerms, Instance, Kind, Lemma, Node, Tree, Use};
use crate::certificate::markup::tag;
use crate::certificate::rules::syntax::{Element, Markup, Parsed, Parser, Syntax, Tag};
use crate::certificate::values::{Bad, index, position};

fn is_by_cost(word: &str) -> Result<bool, Bad> {
    match word {
        "drift" | "cost" => Ok(word == "cost"),
        _ => Err(Bad::Expected("drift or cost")),
    }
}

impl Syntax for IndexedTerms {
    fn read(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<IndexedTerms> {
        Ok(IndexedTerms {
            by_cost: parser.attribute(element, "by", is_by_cost)?,
            lemmas: parser.repeated("lemma", 0, Parser::lemma)?,
            kinds: parser.repeated("kind", 1, Parser::indexed_kind)?,
            entry: match parser.xml.sees("entry") {
                true => Some(parser.element("entry", |this, _| {
                    Ok((this.term(1)?, this.indexed_tree(1)?))
                })?),
                false => None,
            },
        })
    }

    fn has_plain_trees(&self) -> bool {
        false
    }

    fn weighs_kinds(&self) -> bool {
        false
    }

    fn attributes(&self, start: Tag) -> Tag {
        start.with("by", if self.by_cost { "cost" } else { "drift" })
    }

    fn write_preamble(&self, out: &mut Markup) {
        self.lemmas.iter().for_each(|lemma| out.lemma(lemma));
        self.kinds.iter().for_each(|kind| out.indexed_kind(kind));
        if let Some((root, tree)) = &self.entry {
            out.block(tag("entry"), |out| {
                out.line().term(root);
                out.indexed_tree(tree);
            });
        }
    }
}

impl Parser<'_> {
    fn lemma(&mut self, element: &mut Element) -> Parsed<Lemma> {
        let induction = |this: &mut Self, element: &mut Element| {
            Ok((
                this.attribute(element, "parameter", parameter)?,
                this.indexed_tree(1)?,
            ))
        };
        Ok(Lemma {
            steps: self.attribute(element, "steps", Expression::read)?,
            lhs: self.element("lhs", |this, _| this.indexed(1))?,
            rhs: self.element("rhs", |this, _| this.indexed(1))?,
            base: self.element("derivation", |this, _| this.indexed_tree(1))?,
            induction: self
                .xml
                .sees("induction")
                .then(|| self.element("induction", induction))
                .transpose()?,
        })
    }

    fn indexed_kind(&mut self, element: &mut Element) -> Parsed<Kind> {
        let value = self.attribute(element, "value", Expression::read)?;
        let (root, mut cases) = (self.indexed(1)?, Vec::<Case>::new());
        while cases.is_empty() || self.xml.peek().is_some() {
            cases.push(match self.xml.sees("split") {
                true => Case::Split(self.element("split", |this, element| {
                    this.attribute(element, "parameter", parameter)
                })?),
                false => Case::Tree(self.element("case", |this, _| this.indexed_tree(0))?),
            });
        }
        Ok(Kind { root, value, cases })
    }

    fn indexed_tree(&mut self, least: usize) -> Parsed<Tree> {
        self.repeated("node", least, |this, _| {
            let term = this.indexed(1)?;
            let action = if this.xml.sees("rewriteStep") {
                this.element("rewriteStep", |this, element| {
                    Ok(Action::Step(
                        this.attribute(element, "rule", index)?,
                        this.attribute(element, "position", position)?,
                    ))
                })?
            } else if this.xml.sees("lemmaStep") {
                Action::Lemma(
                    this.element("lemmaStep", |this, element| this.used(element, "lemma"))?,
                )
            } else {
                Action::Leaf(this.repeated("mark", 0, |this, element| this.used(element, "kind"))?)
            };
            Ok(Node { term, action })
        })
    }

    fn used(&mut self, element: &mut Element, target: &str) -> Parsed<Use> {
        let (target, position) = (
            self.attribute(element, target, index)?,
            self.attribute(element, "position", position)?,
        );
        let mut instance = Instance::default();
        self.repeated("exponent", 0, |this, element| {
            let name = this.attribute(element, "parameter", parameter)?;
            let value = this.attribute(element, "is", Expression::read_exponent)?;
            match instance.exponents.insert(name.clone(), value) {
                None => Ok(()),
                Some(_) => Err(this
                    .xml
                    .error(element.offset, format!("a second <exponent> for {name}"))),
            }
        })?;
        instance.terms = self.by_variable("substEntry", |this, _| this.indexed(1))?;
        Ok(Use {
            target,
            position,
            instance,
        })
    }
}

impl Markup {
    fn lemma(&mut self, lemma: &Lemma) {
        self.block(tag("lemma").with("steps", &lemma.steps), |out| {
            out.line()
                .element(tag("lhs"), |out| out.indexed(&lemma.lhs));
            out.line()
                .element(tag("rhs"), |out| out.indexed(&lemma.rhs));
            out.block(tag("derivation"), |out| out.indexed_tree(&lemma.base));
            if let Some((name, tree)) = &lemma.induction {
                out.block(tag("induction").with("parameter", name), |out| {
                    out.indexed_tree(tree)
                });
            }
        });
    }

    fn indexed_kind(&mut self, kind: &Kind) {
        self.block(tag("kind").with("value", &kind.value), |out| {
            out.line().indexed(&kind.root);
            for case in &kind.cases {
                match case {
                    Case::Split(name) => out.line().empty(tag("split").with("parameter", name)),
                    Case::Tree(tree) if tree.is_empty() => out.line().empty(tag("case")),
                    Case::Tree(tree) => out.block(tag("case"), |out| out.indexed_tree(tree)),
                }
            }
        });
    }

    fn indexed_tree(&mut self, tree: &Tree) {
        for Node { term, action } in tree {
            self.block(tag("node"), |out| {
                out.line().indexed(term);
                match action {
                    Action::Step(rule, position) => {
                        out.line().empty(
                            tag("rewriteStep")
                                .with_index("rule", *rule)
                                .with_position("position", position),
                        );
                    }
                    Action::Lemma(used) => {
                        out.used(tag("lemmaStep").with_index("lemma", used.target), used)
                    }
                    Action::Leaf(marks) => marks.iter().for_each(|mark| {
                        out.used(tag("mark").with_index("kind", mark.target), mark)
                    }),
                }
            });
        }
    }

    fn used(&mut self, start: Tag, used: &Use) {
        self.line()
            .element(start.with_position("position", &used.position), |out| {
                for (name, value) in &used.instance.exponents {
                    out.empty(tag("exponent").with("parameter", name).with("is", value));
                }
                for (variable, term) in &used.instance.terms {
                    out.by_variable(tag("substEntry"), variable, |out| out.indexed(term));
                }
            });
    }
}
