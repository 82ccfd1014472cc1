//! Writes format 3. The trees of a node share its line unless they branch, to keep chains short.

use std::fmt::Display;

use itertools::Itertools;

use super::{
    Case, Certificate, Core, Disproof, Divergence, Function, Graph, Lemma, Likelihood, Mark, Proof,
    Stage, StageKind, Step, Termination, Tree, VERSION,
};
use crate::certificate::markup::{Markup, Tag, tag};
use crate::integers::{Call, Quotient, Rule, Start};

/// The same bytes for the same certificate.
pub fn write(certificate: &Certificate) -> String {
    Markup::document(|out| {
        out.block(tag("certificate").with("version", VERSION), |out| {
            for claim in certificate.claims() {
                out.line().text("claim", claim.keyword());
            }
            out.block(tag("integerRules"), |out| {
                (certificate.system.rules.iter()).for_each(|it| rule(out, it))
            });
            if let Start::One(call) = &certificate.start {
                out.line().empty(tag("startCall").with_call(call));
            }
            if let Some(half) = &certificate.proof {
                out.block(tag("integerProof"), |out| proof(out, half));
            }
            if let Some(half) = &certificate.disproof {
                out.block(tag("integerDisproof"), |out| disproof(out, half));
            }
        });
    })
}

impl Tag {
    /// An empty list is left out.
    fn with_list(self, name: &str, items: &[impl Display]) -> Tag {
        match items {
            [] => self,
            _ => self.with(name, items.iter().join(", ")),
        }
    }

    fn with_some(self, name: &str, value: Option<impl Display>) -> Tag {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    fn with_call(self, call: &Call) -> Tag {
        self.with("symbol", &call.symbol)
            .with_list("arguments", &call.arguments)
    }

    fn with_quotient(self, quotient: &Quotient) -> Tag {
        self.with("name", &quotient.name)
            .with("dividend", &quotient.dividend)
            .with("divisor", &quotient.divisor)
    }

    fn with_mark(self, mark: &Mark) -> Tag {
        self.with_index("node", mark.node)
            .with_list("values", &mark.values)
    }

    fn with_branch(self, &(case, branch): &(usize, usize)) -> Tag {
        self.with_index("case", case).with_index("branch", branch)
    }

    fn with_likelihood(self, likelihood: &Likelihood) -> Tag {
        self.with("factor", &likelihood.factor)
            .with("exponent", likelihood.exponent)
    }
}

fn rule(out: &mut Markup, rule: &Rule) {
    let start = tag("rule")
        .with("symbol", &rule.symbol)
        .with_list("parameters", &rule.parameters)
        .with_list("free", &rule.free)
        .with_list("guard", &rule.guard)
        .with("cost", &rule.cost);
    out.block(start, |out| {
        for quotient in &rule.quotients {
            out.line().empty(tag("quotient").with_quotient(quotient));
        }
        for outcome in &rule.outcomes {
            let start = tag("outcome").with("weight", &outcome.weight);
            out.line().element(start, |out| {
                if let Some(range) = &outcome.range {
                    let start = tag("range")
                        .with("variable", &range.variable)
                        .with("first", &range.first)
                        .with("last", &range.last);
                    out.element(start, |out| {
                        for quotient in &range.quotients {
                            out.empty(tag("quotient").with_quotient(quotient));
                        }
                    });
                }
                for call in &outcome.calls {
                    out.empty(tag("call").with_call(call));
                }
            });
        }
    });
}

fn lemmas(out: &mut Markup, lemmas: &[Lemma]) {
    for Lemma(products) in lemmas {
        out.block(tag("lemma"), |out| {
            for product in products {
                let times = tag("times")
                    .with("factor", &product.factor)
                    .with_list("hypotheses", &product.hypotheses)
                    .with_some("square", product.square.as_ref());
                out.line().empty(times);
            }
        });
    }
}

fn tree<T>(out: &mut Markup, stated: &Tree<T>, leaf: fn(&mut Markup, &T)) {
    lemmas(out, &stated.lemmas);
    match &stated.step {
        Step::Absurd => out.empty(tag("absurd")),
        Step::Split(on, sides) => out.block(tag("split").with("on", on), |out| {
            sides.iter().for_each(|side| tree(out.line(), side, leaf))
        }),
        Step::Divide(quotient, below) => out.block(tag("divide").with_quotient(quotient), |out| {
            tree(out.line(), below, leaf)
        }),
        Step::Leaf(content) => leaf(out, content),
    }
}

fn graph(out: &mut Markup, graph: &Graph) {
    for node in &graph.nodes {
        let start = tag("node")
            .with_call(&node.call)
            .with_list("parameters", &node.parameters)
            .with_list("invariant", &node.invariant);
        out.line().element(start, |out| {
            node.trees.iter().for_each(|it| tree(out, it, case))
        });
    }
}

fn case(out: &mut Markup, case: &Case) {
    let start = tag("case")
        .with_index("rule", case.rule)
        .with_list("free", &case.free);
    out.element(start, |out| {
        lemmas(out, &case.lemmas);
        for outcome in &case.outcomes {
            out.element(tag("outcome").with_list("cuts", &outcome.cuts), |out| {
                for branch in &outcome.branches {
                    tree(out, branch, |out, marks| leaf(out, marks));
                }
            });
        }
    });
}

fn leaf(out: &mut Markup, marks: &[(usize, Mark)]) {
    out.element(tag("leaf"), |out| {
        for (call, mark) in marks {
            out.empty(tag("mark").with_index("call", *call).with_mark(mark));
        }
    });
}

fn function(out: &mut Markup, name: &'static str, function: &Function) {
    if *function == Function::default() {
        return out.line().empty(tag(name));
    }
    out.block(tag(name), |out| {
        for (node, value) in &function.values {
            let value = tag("value").with_index("node", *node).with("is", value);
            out.line().empty(value);
        }
        for (branch, estimate) in &function.estimates {
            let estimate = tag("estimate").with_branch(branch).with("is", estimate);
            out.line().empty(estimate);
        }
    });
}

fn proof(out: &mut Markup, proof: &Proof) {
    graph(out, &proof.graph);
    for (call, marks) in &proof.starts {
        out.line().element(tag("start").with_call(call), |out| {
            tree(out, marks, |out, it| out.empty(tag("mark").with_mark(it)))
        });
    }
    match &proof.termination {
        Termination::Ranking(ranking) => function(out, "ranking", ranking),
        Termination::Stages(list) => stages(out, list),
        Termination::Composed {
            nodes,
            core,
            descents,
            free_bounds,
        } => out.block(tag("composed").with_indices("nodes", nodes), |out| {
            match core {
                Core::Ranking(ranking) => function(out, "ranking", ranking),
                Core::Variant(variant) => stage(out, variant),
            }
            stages(out, descents);
            for (case, bounds) in free_bounds {
                out.block(tag("freeBounds").with_index("case", *case), |out| {
                    for [least, greatest] in bounds {
                        let between = tag("between").with("least", least);
                        out.line().empty(between.with("greatest", greatest));
                    }
                });
            }
        }),
    }
    if let Some(cost) = &proof.cost {
        function(out, "cost", cost);
    }
}

fn stages(out: &mut Markup, stages: &[Stage]) {
    out.block(tag("stages"), |out| {
        stages.iter().for_each(|it| stage(out, it))
    });
}

fn stage(out: &mut Markup, stage: &Stage) {
    let start = match &stage.kind {
        StageKind::Descent => tag("descent"),
        StageKind::Supermartingale(it) => tag("supermartingale").with_likelihood(it),
        StageKind::Variant(it, _) => tag("variant").with_likelihood(it),
        StageKind::Logarithm(it) => tag("logarithm").with_likelihood(it),
    };
    out.block(start, |out| {
        function(out, "v", &stage.function);
        if let StageKind::Variant(_, variant) = &stage.kind {
            function(out, "u", variant);
        }
        for removal in &stage.removed {
            let remove = tag("remove")
                .with_index("case", removal.case)
                .with_some("branch", removal.branch.map(|index| index + 1));
            out.line().empty(remove);
        }
    });
}

fn disproof(out: &mut Markup, disproof: &Disproof) {
    graph(out, &disproof.graph);
    let witness = tag("witness").with_call(&disproof.witness);
    out.line().empty(witness);
    for (variable, value) in &disproof.instance {
        let instance = tag("instance").with("variable", variable).with("is", value);
        out.line().empty(instance);
    }
    for step in &disproof.path {
        let step = tag("step")
            .with_index("rule", step.rule)
            .with_list("free", &step.free)
            .with_index("outcome", step.outcome)
            .with_some("draw", step.draw.as_ref())
            .with_index("call", step.call);
        out.line().empty(step);
    }
    out.line().empty(tag("mark").with_mark(&disproof.first));
    match &disproof.divergence {
        Divergence::Submartingale {
            m,
            denominators,
            d,
            r,
            growth,
        } => out.block(tag("submartingale").with("growth", growth), |out| {
            function(out, "m", m);
            function(out, "denominators", denominators);
            function(out, "d", d);
            function(out, "r", r);
        }),
        Divergence::Repulsing { v, base, shifts } => {
            out.block(tag("repulsing").with("base", base), |out| {
                function(out, "v", v);
                for (branch, shift) in shifts {
                    let shift = tag("shift").with_branch(branch).with("is", shift);
                    out.line().empty(shift);
                }
            })
        }
    }
}
