//! Writes a proof of non-termination in version 3 of the Certification Problem Format.

use meander_schema::certificate::Disproof;
use meander_schema::{Rule, Strategy, Term};

use super::looping::Loop;

struct Writer(String);

pub fn extra_variable(disproof: &Disproof) -> String {
    document(disproof, |out| out.raw("<variableConditionViolated/>\n"))
}

pub fn looping(disproof: &Disproof, found: &Loop) -> String {
    document(disproof, |out| {
        out.block("loop", |out| {
            out.block("rewriteSequence", |out| {
                out.line("startTerm", |out| out.term(&found.start));
                for ((rule, path), result) in &found.steps {
                    out.step(&disproof.rules[*rule], path, result);
                }
            });
            out.block("substitution", |out| {
                for (variable, image) in &found.substitution {
                    out.line("substEntry", |out| {
                        out.text("var", variable);
                        out.term(image);
                    });
                }
            });
            let (_, last) = found.steps.last().expect("a loop takes a step");
            out.context(last, &found.hole);
            out.raw("\n");
        })
    })
}

fn document(disproof: &Disproof, proof: impl FnOnce(&mut Writer)) -> String {
    let mut out = Writer("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned());
    out.block("certificationProblem", |out| {
        out.raw("<cpfVersion>3.0</cpfVersion>\n<lookupTables/>\n");
        out.block("input", |out| out.input(disproof));
        out.raw("<property><termination/></property>\n<answer><no/></answer>\n");
        out.block("proof", |out| out.block("trsNonterminationProof", proof));
        out.line("metaInformation", |out| {
            out.element("toolInfos", |out| {
                out.text("toolInfo", "Meander");
                out.text("toolInfo", env!("CARGO_PKG_VERSION"));
            })
        });
    });
    out.0
}

impl Writer {
    fn raw(&mut self, markup: &str) {
        self.0.push_str(markup);
    }

    fn element(&mut self, name: &str, content: impl FnOnce(&mut Writer)) {
        self.0.extend(["<", name, ">"]);
        content(self);
        self.0.extend(["</", name, ">"]);
    }

    /// An element that ends its line.
    fn line(&mut self, name: &str, content: impl FnOnce(&mut Writer)) {
        self.element(name, content);
        self.raw("\n");
    }

    /// An element whose tags have lines of their own.
    fn block(&mut self, name: &str, content: impl FnOnce(&mut Writer)) {
        self.line(name, |out| {
            out.raw("\n");
            content(out);
        });
    }

    fn text(&mut self, name: &str, text: &str) {
        // As references, line ends survive a change of their kind.
        let escaped = html_escape::encode_text(text);
        let escaped = escaped.replace('\n', "&#10;").replace('\r', "&#13;");
        self.element(name, |out| out.raw(&escaped));
    }

    fn terms(&mut self, terms: &[Term]) {
        terms.iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &Term) {
        if term.is_var() {
            return self.text("var", term.name());
        }
        self.element("funapp", |out| {
            out.text("name", term.name());
            out.terms(term.args());
        });
    }

    fn rule(&mut self, rule: &Rule) {
        self.line("rule", |out| {
            out.term(&rule.lhs);
            out.term(&rule.outcomes[0].term);
        });
    }

    fn input(&mut self, disproof: &Disproof) {
        self.block("trsInput", |out| {
            out.block("trs", |out| {
                out.block("rules", |out| {
                    disproof.rules.iter().for_each(|rule| out.rule(rule))
                })
            });
            if disproof.strategy == Strategy::Innermost {
                out.raw("<strategy><innermost/></strategy>\n");
            }
        });
    }

    fn step(&mut self, rule: &Rule, path: &[usize], result: &Term) {
        self.block("rewriteStep", |out| {
            out.line("positionInTerm", |out| {
                for index in path {
                    out.text("position", &(index + 1).to_string());
                }
            });
            out.rule(rule);
            out.term(result);
            out.raw("\n");
        });
    }

    /// The term, with a hole at the position.
    fn context(&mut self, term: &Term, hole: &[usize]) {
        let Some((&index, below)) = hole.split_first() else {
            return self.raw("<box/>");
        };
        self.element("funContext", |out| {
            out.text("name", term.name());
            out.element("before", |out| out.terms(&term.args()[..index]));
            out.context(&term.args()[index], below);
            out.element("after", |out| out.terms(&term.args()[index + 1..]));
        });
    }
}
