//! Certificates by indexed terms, from a short notation. `x` and `y` are the variables, `s^[n](0)`
//! and `{c(_,_)}^[n](a)` are powers, and each line is one of these:
//!
//! ```text
//! lemma STEPS : LHS => RHS        induction n
//! kind VALUE : ROOT               split n         case
//! entry ROOT
//! TERM | rule 1 @ POSITION        TERM | lemma 1 @ POSITION ; n=EXPONENT ; x=TERM
//! TERM                            TERM | mark 1 @ POSITION ; … | mark …
//! ```

use meander_schema::problem::Problem;

fn term(text: &mut &str) -> String {
    let take =
        |text: &mut &str, mark: &str| text.strip_prefix(mark).map(|rest| *text = rest).is_some();
    let (mut name, mut context) = ("", None);
    if take(text, "{") {
        context = Some(term(text));
        assert!(take(text, "}"));
    } else {
        (name, *text) = text.split_at(text.find(['(', ')', ',', '^', '}']).unwrap_or(text.len()));
    }
    let exponent = take(text, "^[").then(|| {
        let exponent;
        (exponent, *text) = text.split_once(']').unwrap();
        exponent
    });
    let mut args = String::new();
    if take(text, "(") {
        while !take(text, ")") {
            args += &term(text);
            take(text, ",");
        }
    }
    match (name, exponent) {
        (_, Some(exponent)) => {
            let context = context.unwrap_or(format!("<funapp><name>{name}</name><hole/></funapp>"));
            format!("<power exponent=\"{exponent}\">{context}{args}</power>")
        }
        ("_", _) => "<hole/>".to_owned(),
        ("x" | "y", _) => format!("<var>{name}</var>"),
        _ => format!("<funapp><name>{name}</name>{args}</funapp>"),
    }
}

fn xml(text: &str) -> String {
    term(&mut text.trim())
}

fn action(text: &str) -> String {
    let mut parts = text.split(';').map(str::trim);
    let (what, position) = parts.next().unwrap().split_once('@').unwrap();
    let (what, number) = what.trim().split_once(' ').unwrap();
    let (element, target) = match what {
        "rule" => ("rewriteStep", "rule"),
        "lemma" => ("lemmaStep", "lemma"),
        _ => ("mark", "kind"),
    };
    let entries = parts.map(|entry| match entry.split_once('=').unwrap() {
        (name @ ("x" | "y"), image) => format!(
            "<substEntry><variable>{name}</variable>{}</substEntry>",
            xml(image)
        ),
        (name, value) => format!("<exponent parameter=\"{name}\" is=\"{value}\"/>"),
    });
    let entries: String = entries.collect();
    format!(
        "<{element} {target}=\"{number}\" position=\"{}\">{entries}</{element}>",
        position.trim()
    )
}

fn proof(script: &str) -> String {
    let (mut out, mut open): (String, Vec<&str>) = (String::new(), Vec::new());
    for line in script
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .chain(["end"])
    {
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        let (amount, terms) = rest.split_once(" : ").unwrap_or_default();
        let (depth, opened, text): (usize, &[&str], String) = match word {
            "lemma" => {
                let (lhs, rhs) = terms.split_once("=>").unwrap();
                let text = format!(
                    "<lemma steps=\"{amount}\"><lhs>{}</lhs><rhs>{}</rhs><derivation>",
                    xml(lhs),
                    xml(rhs)
                );
                (0, &["lemma", "derivation"], text)
            }
            "induction" => (
                1,
                &["induction"],
                format!("<induction parameter=\"{rest}\">"),
            ),
            "kind" => (
                0,
                &["kind"],
                format!("<kind value=\"{amount}\">{}", xml(terms)),
            ),
            "split" => (1, &[], format!("<split parameter=\"{rest}\"/>")),
            "case" => (1, &["case"], "<case>".to_owned()),
            "entry" => (0, &["entry"], format!("<entry>{}", xml(rest))),
            "end" => (0, &[], String::new()),
            _ => {
                let mut parts = line.split('|');
                let written = xml(parts.next().unwrap());
                (
                    open.len(),
                    &[],
                    format!(
                        "<node>{written}{}</node>",
                        parts.map(action).collect::<String>()
                    ),
                )
            }
        };
        out.extend(open.drain(depth..).rev().map(|name| format!("</{name}>")));
        open.extend(opened);
        out += &(text + "\n");
    }
    out
}

/// `head` holds the claim, the strategy, the argument, and perhaps the start term.
pub fn indexed(problem: &Problem, head: &str, script: &str) -> String {
    let plain = |term: &meander_schema::Term| xml(&format!("{term:#}"));
    let rules = problem.rules().iter().map(|rule| {
        let outcomes = rule.outcomes.iter().map(|outcome| {
            format!(
                "<outcome probability=\"{}\">{}</outcome>",
                outcome.probability,
                plain(&outcome.term)
            )
        });
        format!(
            "<rule><lhs>{}</lhs>{}</rule>\n",
            plain(&rule.lhs),
            outcomes.collect::<String>()
        )
    });
    let words: Vec<&str> = head.split(' ').collect();
    format!(
        "<certificate version=\"2\"><claim>{}</claim><strategy>{}</strategy><rules>{}</rules>{}<proof><indexedTerms by=\"{}\">\n{}</indexedTerms></proof></certificate>",
        words[0],
        words[1],
        rules.collect::<String>(),
        words
            .get(3)
            .map(|start| format!("<start>{}</start>", xml(start)))
            .unwrap_or_default(),
        words[2],
        proof(script),
    )
}
