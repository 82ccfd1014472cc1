//! Builds the XML of certificates about integers. All numbers count from 1, as in a file.

use meander_schema::certificate::integers::{Certificate, write};
use meander_schema::integers::Start;

use crate::problem;

/// The certificate with these claims and halves, for the rules and the start of a problem.
pub fn certificate(problem_text: &str, claims: &str, halves: &str) -> String {
    let problem = problem(problem_text);
    let system = problem.integers().expect("it has integers").clone();
    let start = problem.start().map(|it| system.read_start(it).unwrap());
    let head = write(&Certificate {
        system,
        start: start.unwrap_or(Start::All),
        proof: None,
        disproof: None,
    });
    let claims: Vec<String> = claims.split(' ').map(|it| tag("claim", "", it)).collect();
    head.replace("<integerRules>", &(claims.concat() + "<integerRules>"))
        .replace("</certificate>", &format!("{halves}</certificate>"))
}

pub fn tag(name: &str, attributes: &str, content: &str) -> String {
    format!("<{name} {attributes}>{content}</{name}>")
}

pub fn proof(nodes: &[String], starts: &[String], argument: &str) -> String {
    tag(
        "integerProof",
        "",
        &(nodes.concat() + &starts.concat() + argument),
    )
}

/// `entry` has the instance, the path and the first mark.
pub fn disproof(nodes: &[String], witness: &str, entry: &str, argument: &str) -> String {
    let witness = tag("witness", &call(witness), "");
    tag(
        "integerDisproof",
        "",
        &(nodes.concat() + &witness + entry + argument),
    )
}

fn call(text: &str) -> String {
    let (symbol, arguments) = text
        .trim_end_matches(')')
        .split_once('(')
        .unwrap_or((text, ""));
    format!(r#"symbol="{symbol}" arguments="{arguments}""#)
}

/// Its parameters are the letters in the call's arguments.
pub fn node(text: &str, invariant: &str, trees: &[String]) -> String {
    let arguments = text.split_once('(').unwrap_or_default().1;
    let parameters = Vec::from_iter(arguments.matches(char::is_alphabetic)).join(", ");
    let attributes = format!(
        r#"{} parameters="{parameters}" invariant="{invariant}""#,
        call(text)
    );
    tag("node", &attributes, &trees.concat())
}

pub fn start(text: &str, tree: String) -> String {
    tag("start", &call(text), &tree)
}

pub fn case(rule: usize, outcomes: &[String]) -> String {
    choice(rule, "", outcomes)
}

/// A case with values for the free variables. Each outcome is one tree, or is made by [`cut`].
pub fn choice(rule: usize, free: &str, outcomes: &[String]) -> String {
    let outcomes = outcomes.iter().map(|it| match it.starts_with("<outcome") {
        true => it.clone(),
        false => tag("outcome", "", it),
    });
    tag(
        "case",
        &format!(r#"rule="{rule}" free="{free}""#),
        &outcomes.collect::<String>(),
    )
}

pub fn cut(cuts: &str, branches: &[String]) -> String {
    tag("outcome", &format!(r#"cuts="{cuts}""#), &branches.concat())
}

pub fn mark(node: usize, values: &str) -> String {
    format!(r#"<mark node="{node}" values="{values}"/>"#)
}

/// A leaf. Each mark is a call, a node and values.
pub fn leaf(marks: &[(usize, usize, &str)]) -> String {
    let marks = marks.iter().map(|(call, node, values)| {
        format!(r#"<mark call="{call}" node="{node}" values="{values}"/>"#)
    });
    tag("leaf", "", &marks.collect::<String>())
}

/// A leaf that marks the first call.
pub fn to(node: usize, values: &str) -> String {
    leaf(&[(1, node, values)])
}

pub fn done() -> String {
    leaf(&[])
}

pub fn split(on: &str, holds: String, fails: String) -> String {
    tag("split", &format!(r#"on="{on}""#), &(holds + &fails))
}

/// Makes the variable `q`.
pub fn divide(dividend: &str, divisor: &str, tree: String) -> String {
    tag(
        "divide",
        &format!(r#"name="q" dividend="{dividend}" divisor="{divisor}""#),
        &tree,
    )
}

/// The tree after a lemma, which is the sum of these products of hypotheses.
pub fn by(products: &[&str], tree: String) -> String {
    let products = (products.iter()).map(|it| format!(r#"<times factor="1" hypotheses="{it}"/>"#));
    tag("lemma", "", &products.collect::<String>()) + &tree
}

pub fn absurd() -> String {
    "<absurd/>".to_owned()
}

/// `1: x; 2.1: y` has the value `x` at node 1, and the estimate `y` for branch 1 of case 2.
pub fn function(name: &str, entries: &str) -> String {
    let entries = entries.split_terminator("; ").map(|entry| {
        let (key, is) = entry.split_once(": ").unwrap();
        match key.split_once('.') {
            Some((case, branch)) => {
                format!(r#"<estimate case="{case}" branch="{branch}" is="{is}"/>"#)
            }
            None => format!(r#"<value node="{key}" is="{is}"/>"#),
        }
    });
    tag(name, "", &entries.collect::<String>())
}

pub fn ranking(entries: &str) -> String {
    function("ranking", entries)
}

/// A stage with `V` and perhaps `U`, and `K = e = 1`. `1 2.1` removes case 1, and case 2 by its branch 1.
pub fn stage(kind: &str, functions: &[&str], removed: &str) -> String {
    let functions = ["v", "u"]
        .iter()
        .zip(functions)
        .map(|(name, it)| function(name, it));
    let removed = removed
        .split_whitespace()
        .map(|it| match it.split_once('.') {
            Some((case, branch)) => format!(r#"<remove case="{case}" branch="{branch}"/>"#),
            None => format!(r#"<remove case="{it}"/>"#),
        });
    let constants = if kind == "descent" {
        ""
    } else {
        r#"factor="1" exponent="1""#
    };
    tag(
        kind,
        constants,
        &functions.chain(removed).collect::<String>(),
    )
}

pub fn stages(stages: &[String]) -> String {
    tag("stages", "", &stages.concat())
}

pub fn composed(nodes: &str, core: String, descents: &[String], free_bounds: &str) -> String {
    tag(
        "composed",
        &format!(r#"nodes="{nodes}""#),
        &(core + &stages(descents) + free_bounds),
    )
}

/// For a case with one free variable.
pub fn between(case: usize, least: &str, greatest: &str) -> String {
    let bounds = format!(r#"<between least="{least}" greatest="{greatest}"/>"#);
    tag("freeBounds", &format!(r#"case="{case}""#), &bounds)
}

/// With `M`, its denominators, `D` and `R`.
pub fn submartingale(growth: &str, functions: [&str; 4]) -> String {
    let functions = ["m", "denominators", "d", "r"].iter().zip(functions);
    let content: String = functions.map(|(name, it)| function(name, it)).collect();
    tag("submartingale", &format!(r#"growth="{growth}""#), &content)
}

/// With the shifts of the first case's branches.
pub fn repulsing(base: &str, v: &str, shifts: &[i32]) -> String {
    let shifts = (1..)
        .zip(shifts)
        .map(|(branch, is)| format!(r#"<shift case="1" branch="{branch}" is="{is}"/>"#));
    tag(
        "repulsing",
        &format!(r#"base="{base}""#),
        &(function("v", v) + &shifts.collect::<String>()),
    )
}

/// Seeded changes to the claim and the halves of a certificate. Its rules and its start stay.
pub struct Mutator(fastrand::Rng);

impl Mutator {
    pub fn new(seed: u64) -> Mutator {
        Mutator(fastrand::Rng::with_seed(seed))
    }

    pub fn mutant(&mut self, text: &str) -> String {
        let mut text = text.to_owned();
        for _ in 0..self.0.usize(1..3) {
            self.change(&mut text);
        }
        text
    }

    fn change(&mut self, text: &mut String) {
        let random = &mut self.0;
        let halves = ["<integerProof", "<integerDisproof"];
        let from = halves.iter().find_map(|it| text.find(it)).unwrap();
        let places =
            |part: &str| Vec::from_iter(text[from..].match_indices(part).map(|it| from + it.0));
        let until = |at: usize, end: char| at..at + text[at..].find(end).unwrap();
        let values = Vec::from_iter(places("=\"").into_iter().map(|at| until(at + 2, '"')));
        let value = random.choice(&values).unwrap().clone();
        let empty = random.choice(places("/>"));
        let empty = empty.map(|end| text[..end].rfind('<').unwrap()..end + 2);
        let (range, new) = match (random.usize(..10), empty) {
            (0, _) => {
                let claim = until(text.find("<claim").unwrap(), '>').end + 1;
                let claims = if text.contains(halves[0]) {
                    ["ast", "sast"]
                } else {
                    ["not-past", "not-ast"]
                };
                (until(claim, '<'), claims[random.usize(..2)].to_owned())
            }
            (1, Some(element)) => (element, String::new()),
            (2, Some(element)) => (element.clone(), text[element].repeat(2)),
            (3 | 4, _) => (
                value,
                text[random.choice(&values).unwrap().clone()].to_owned(),
            ),
            (5, _) => (
                value.clone(),
                format!("{} {} 1", &text[value], ["+", "-"][random.usize(..2)]),
            ),
            (6, _) => (
                value.clone(),
                ["-", "2*", "1/2*"][random.usize(..3)].to_owned() + &text[value],
            ),
            _ => (value, random.i32(-1..5).to_string()),
        };
        text.replace_range(range, &new);
    }
}
