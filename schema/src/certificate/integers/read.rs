//! Reads format 3.

use std::collections::BTreeMap;

use super::text::{exponent, fraction, integers, name, names, polynomial, polynomials};
use super::{
    Case, Certificate, Core, Disproof, Divergence, Function, Graph, Lemma, Likelihood, Mark, Node,
    Outcome, PathStep, Product, Proof, Removal, Stage, StageKind, Step, Termination, Tree,
};
use crate::Claim;
use crate::certificate::parser::{Parser, ValueReader};
use crate::certificate::values::{index, indices, integer, shift};
use crate::certificate::xml::{Element, Parsed};
use crate::integers::{self as system, Call, Quotient, Range, Rule, Start, System};

/// The most splits and divisions on a way through one tree.
pub const TREE_DEPTH: usize = 200;

/// Reads what follows the claims.
pub fn certificate(
    parser: &mut Parser<'_>,
    proved: Option<Claim>,
    disproved: Option<Claim>,
) -> Parsed<Certificate> {
    let rules = parser.element("integerRules", |parser, _| all(parser, "rule", 0, rule))?;
    let start = maybe(parser, "startCall", call)?.map_or(Start::All, Start::One);
    let proof = proved.map(|claim| parser.element("integerProof", |it, _| proof(it, claim)));
    let proof = proof.transpose()?;
    let disproof =
        disproved.map(|claim| parser.element("integerDisproof", |it, _| disproof(it, claim)));
    Ok(Certificate {
        system: System { rules },
        start,
        proof,
        disproof: disproof.transpose()?,
    })
}

type Content<T> = fn(&mut Parser<'_>, &mut Element) -> Parsed<T>;

/// A run of elements, without spare capacity: a large graph has many short lists.
fn all<T>(
    parser: &mut Parser<'_>,
    name: &'static str,
    least: usize,
    content: Content<T>,
) -> Parsed<Vec<T>> {
    let mut values = parser.repeated(name, least, content)?;
    values.shrink_to_fit();
    Ok(values)
}

fn maybe<T>(parser: &mut Parser<'_>, name: &'static str, content: Content<T>) -> Parsed<Option<T>> {
    let is_there = parser.xml.sees(name);
    is_there.then(|| parser.element(name, content)).transpose()
}

/// A run of elements with different keys.
fn keyed<K: Ord, V>(
    parser: &mut Parser<'_>,
    name: &'static str,
    entry: Content<(K, V)>,
) -> Parsed<BTreeMap<K, V>> {
    let mut entries: BTreeMap<K, V> = BTreeMap::new();
    parser.repeated(name, 0, |parser, element| {
        let (key, value) = entry(parser, element)?;
        if entries.insert(key, value).is_some() {
            let cause = format!("a second <{name}> for the same thing");
            return Err(parser.xml.error(element.offset, cause));
        }
        Ok(())
    })?;
    Ok(entries)
}

/// An attribute that holds a list, and may be left out if that is empty.
fn list<T>(
    parser: &Parser<'_>,
    element: &mut Element,
    name: &str,
    read: ValueReader<Vec<T>>,
) -> Parsed<Vec<T>> {
    let mut values = parser.optional(element, name, read)?.unwrap_or_default();
    values.shrink_to_fit();
    Ok(values)
}

fn rule(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Rule> {
    Ok(Rule {
        symbol: parser.attribute(element, "symbol", name)?,
        parameters: list(parser, element, "parameters", names)?,
        free: list(parser, element, "free", names)?,
        guard: list(parser, element, "guard", polynomials)?,
        cost: parser.attribute(element, "cost", polynomial)?,
        quotients: all(parser, "quotient", 0, quotient)?,
        outcomes: all(parser, "outcome", 1, |parser, element| {
            Ok(system::Outcome {
                weight: parser.attribute(element, "weight", polynomial)?,
                range: maybe(parser, "range", range)?,
                calls: all(parser, "call", 0, call)?,
            })
        })?,
    })
}

fn quotient(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Quotient> {
    Ok(Quotient {
        name: parser.attribute(element, "name", name)?,
        dividend: parser.attribute(element, "dividend", polynomial)?,
        divisor: parser.attribute(element, "divisor", polynomial)?,
    })
}

fn range(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Range> {
    Ok(Range {
        variable: parser.attribute(element, "variable", name)?,
        first: parser.attribute(element, "first", polynomial)?,
        last: parser.attribute(element, "last", polynomial)?,
        quotients: all(parser, "quotient", 0, quotient)?,
    })
}

fn call(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Call> {
    Ok(Call {
        symbol: parser.attribute(element, "symbol", name)?,
        arguments: list(parser, element, "arguments", polynomials)?,
    })
}

fn lemma(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Lemma> {
    let products = all(parser, "times", 0, |parser, element| {
        Ok(Product {
            factor: parser.attribute(element, "factor", fraction)?,
            hypotheses: list(parser, element, "hypotheses", polynomials)?,
            square: parser.optional(element, "square", polynomial)?,
        })
    });
    products.map(Lemma)
}

/// The element at the leaves of a tree, and how it is read.
type Leaf<T> = (&'static str, Content<T>);

fn tree<T>(parser: &mut Parser<'_>, leaf: Leaf<T>, depth: usize) -> Parsed<Tree<T>> {
    if depth > TREE_DEPTH {
        let cause = format!("splits and divisions exceed the limit of {TREE_DEPTH} levels");
        return Err(parser.xml.error_ahead(cause).unsupported());
    }
    let lemmas = all(parser, "lemma", 0, lemma)?;
    let below = |parser: &mut Parser<'_>| tree(parser, leaf, depth + 1);
    let step = match parser.xml.peek() {
        Some("absurd") => parser.element("absurd", |_, _| Ok(Step::Absurd))?,
        Some("split") => parser.element("split", |parser, element| {
            let on = parser.attribute(element, "on", polynomial)?;
            Ok(Step::Split(on, Box::new([below(parser)?, below(parser)?])))
        })?,
        Some("divide") => parser.element("divide", |parser, element| {
            let quotient = quotient(parser, element)?;
            Ok(Step::Divide(quotient, Box::new(below(parser)?)))
        })?,
        _ => Step::Leaf(parser.element(leaf.0, leaf.1)?),
    };
    Ok(Tree { lemmas, step })
}

/// The trees that fill the rest of an element: one or more.
fn trees<T>(parser: &mut Parser<'_>, leaf: Leaf<T>) -> Parsed<Vec<Tree<T>>> {
    let mut trees = vec![tree(parser, leaf, 0)?];
    while parser.xml.peek().is_some() {
        trees.push(tree(parser, leaf, 0)?);
    }
    trees.shrink_to_fit();
    Ok(trees)
}

fn graph(parser: &mut Parser<'_>) -> Parsed<Graph> {
    let nodes = all(parser, "node", 0, |parser, element| {
        Ok(Node {
            parameters: list(parser, element, "parameters", names)?,
            call: call(parser, element)?,
            invariant: list(parser, element, "invariant", polynomials)?,
            trees: trees(parser, ("case", case))?,
        })
    })?;
    Ok(Graph { nodes })
}

fn case(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Case> {
    Ok(Case {
        rule: parser.attribute(element, "rule", index)?,
        free: list(parser, element, "free", polynomials)?,
        lemmas: all(parser, "lemma", 0, lemma)?,
        outcomes: all(parser, "outcome", 1, |parser, element| {
            Ok(Outcome {
                cuts: list(parser, element, "cuts", polynomials)?,
                branches: trees(parser, ("leaf", marks))?,
            })
        })?,
    })
}

fn marks(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Vec<(usize, Mark)>> {
    all(parser, "mark", 0, |parser, element| {
        let call = parser.attribute(element, "call", index)?;
        Ok((call, mark(parser, element)?))
    })
}

fn mark(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Mark> {
    Ok(Mark {
        node: parser.attribute(element, "node", index)?,
        values: list(parser, element, "values", polynomials)?,
    })
}

fn branch(parser: &Parser<'_>, element: &mut Element) -> Parsed<(usize, usize)> {
    let case = parser.attribute(element, "case", index)?;
    Ok((case, parser.attribute(element, "branch", index)?))
}

fn function(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Function> {
    Ok(Function {
        values: keyed(parser, "value", |parser, element| {
            let node = parser.attribute(element, "node", index)?;
            Ok((node, parser.attribute(element, "is", polynomial)?))
        })?,
        estimates: keyed(parser, "estimate", |parser, element| {
            let branch = branch(parser, element)?;
            Ok((branch, parser.attribute(element, "is", polynomial)?))
        })?,
    })
}

fn proof(parser: &mut Parser<'_>, claim: Claim) -> Parsed<Proof> {
    Ok(Proof {
        claim,
        graph: graph(parser)?,
        starts: all(parser, "start", 0, |parser, element| {
            Ok((call(parser, element)?, tree(parser, ("mark", mark), 0)?))
        })?,
        termination: match parser.xml.peek() {
            Some("ranking") => Termination::Ranking(parser.element("ranking", function)?),
            Some("stages") => Termination::Stages(parser.element("stages", stages)?),
            Some("composed") => parser.element("composed", composed)?,
            _ => return Err(parser.xml.unexpected("<ranking>, <stages> or <composed>")),
        },
        cost: maybe(parser, "cost", function)?,
    })
}

fn composed(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Termination> {
    Ok(Termination::Composed {
        nodes: list(parser, element, "nodes", indices)?,
        core: match maybe(parser, "ranking", function)? {
            Some(function) => Core::Ranking(function),
            None => Core::Variant(stage(parser)?),
        },
        descents: parser.element("stages", stages)?,
        free_bounds: keyed(parser, "freeBounds", |parser, element| {
            let case = parser.attribute(element, "case", index)?;
            let bounds = all(parser, "between", 0, |parser, element| {
                let least = parser.attribute(element, "least", polynomial)?;
                Ok([least, parser.attribute(element, "greatest", polynomial)?])
            })?;
            Ok((case, bounds))
        })?,
    })
}

fn stages(parser: &mut Parser<'_>, _: &mut Element) -> Parsed<Vec<Stage>> {
    let mut stages: Vec<Stage> = Vec::new();
    while parser.xml.peek().is_some() {
        stages.push(stage(parser)?);
    }
    Ok(stages)
}

fn stage(parser: &mut Parser<'_>) -> Parsed<Stage> {
    let likelihood = |parser: &Parser<'_>, element: &mut Element| -> Parsed<Likelihood> {
        Ok(Likelihood {
            factor: parser.attribute(element, "factor", fraction)?,
            exponent: parser.attribute(element, "exponent", exponent)?,
        })
    };
    let names = ["descent", "supermartingale", "variant", "logarithm"];
    let Some(name) = names.into_iter().find(|name| parser.xml.sees(name)) else {
        return Err(parser.xml.unexpected("a stage"));
    };
    parser.element(name, |parser, element| {
        Ok(Stage {
            function: parser.element("v", function)?,
            kind: match name {
                "descent" => StageKind::Descent,
                "supermartingale" => StageKind::Supermartingale(likelihood(parser, element)?),
                "logarithm" => StageKind::Logarithm(likelihood(parser, element)?),
                _ => {
                    let likelihood = likelihood(parser, element)?;
                    StageKind::Variant(likelihood, parser.element("u", function)?)
                }
            },
            removed: all(parser, "remove", 0, |parser, element| {
                Ok(Removal {
                    case: parser.attribute(element, "case", index)?,
                    branch: parser.optional(element, "branch", index)?,
                })
            })?,
        })
    })
}

fn disproof(parser: &mut Parser<'_>, claim: Claim) -> Parsed<Disproof> {
    Ok(Disproof {
        claim,
        graph: graph(parser)?,
        witness: parser.element("witness", call)?,
        instance: keyed(parser, "instance", |parser, element| {
            let variable = parser.attribute(element, "variable", name)?;
            Ok((variable, parser.attribute(element, "is", integer)?))
        })?,
        path: all(parser, "step", 0, |parser, element| {
            Ok(PathStep {
                rule: parser.attribute(element, "rule", index)?,
                free: list(parser, element, "free", integers)?,
                outcome: parser.attribute(element, "outcome", index)?,
                draw: parser.optional(element, "draw", integer)?,
                call: parser.attribute(element, "call", index)?,
            })
        })?,
        first: parser.element("mark", mark)?,
        divergence: match parser.xml.peek() {
            Some("submartingale") => parser.element("submartingale", submartingale)?,
            Some("repulsing") => parser.element("repulsing", repulsing)?,
            _ => return Err(parser.xml.unexpected("<submartingale> or <repulsing>")),
        },
    })
}

fn submartingale(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Divergence> {
    Ok(Divergence::Submartingale {
        growth: parser.attribute(element, "growth", fraction)?,
        m: parser.element("m", function)?,
        denominators: parser.element("denominators", function)?,
        d: parser.element("d", function)?,
        r: parser.element("r", function)?,
    })
}

fn repulsing(parser: &mut Parser<'_>, element: &mut Element) -> Parsed<Divergence> {
    Ok(Divergence::Repulsing {
        base: parser.attribute(element, "base", fraction)?,
        v: parser.element("v", function)?,
        shifts: keyed(parser, "shift", |parser, element| {
            let branch = branch(parser, element)?;
            Ok((branch, parser.attribute(element, "is", shift)?))
        })?,
    })
}
