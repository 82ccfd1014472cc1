//! Indexed terms and expressions as a textbook prints them: `double(sⁿ⁺¹(0))`, `2n + 1`.

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Factor, Head, Indexed, Monomial};
use meander_schema::{Rational, Term};
use num_traits::{One, Signed};

use crate::explain::story::{Emphasis, Span, push_span};
use crate::trs::indexed::tower::Tower;

/// `None` if some sign has no raised form.
fn raised(text: &str) -> Option<String> {
    let pairs = "0123456789+nmkji".chars().zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺ⁿᵐᵏʲⁱ".chars());
    let signs = text.chars().filter(|&sign| sign != ' ');
    signs
        .map(|sign| Some(pairs.clone().find(|&(low, _)| low == sign)?.1))
        .collect()
}

fn exponent(text: &str) -> String {
    raised(text).unwrap_or_else(|| format!("^({text})"))
}

fn summand(monomial: &Monomial, coefficient: &Rational) -> String {
    let plain = monomial.iter().map(|(name, factor)| match factor.degree {
        0 => String::new(),
        1 => name.to_string(),
        degree => format!("{name}{}", exponent(&degree.to_string())),
    });
    let plain: String = plain.collect();
    let growing = monomial.iter().filter(|(_, factor)| factor.base > 1);
    let growing = growing.map(|(name, Factor { base, .. })| format!("{base}{}", exponent(name)));
    let first = match coefficient {
        _ if coefficient.is_one() && !monomial.is_empty() => plain,
        _ if coefficient.is_integer() || plain.is_empty() => format!("{coefficient}{plain}"),
        _ => format!("{coefficient}·{plain}"),
    };
    [first]
        .into_iter()
        .filter(|text| !text.is_empty())
        .chain(growing)
        .join("·")
}

pub fn expression(expression: &Expression) -> String {
    let mut text = String::new();
    for (monomial, coefficient) in expression.0.iter().rev() {
        text += match (text.is_empty(), coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &summand(monomial, &coefficient.abs());
    }
    if text.is_empty() {
        "0".to_owned()
    } else {
        text
    }
}

struct Pen {
    spans: Vec<Span>,
    /// How the chosen subterms stand out.
    chosen: Emphasis,
}

impl Pen {
    fn push(&mut self, text: &str, emphasis: Emphasis) {
        push_span(&mut self.spans, text, emphasis);
    }

    fn arguments(&mut self, args: &[Indexed], positions: &[&[usize]], emphasis: Emphasis) {
        for (index, arg) in args.iter().enumerate() {
            self.push(if index == 0 { "(" } else { "," }, emphasis);
            let below = positions.iter().filter_map(|it| it.strip_prefix(&[index]));
            self.term(arg, &below.collect_vec(), emphasis);
        }
        self.push(if args.is_empty() { "" } else { ")" }, emphasis);
    }

    fn tower(&mut self, tower: Tower, positions: &[&[usize]], emphasis: Emphasis) {
        let context = match tower.context.symbol() {
            Some((name, 1)) if tower.context.size() == 2 => Term::var(name.clone()).to_string(),
            _ => term(&tower.context),
        };
        self.push(&(context + &exponent(&expression(&tower.height))), emphasis);
        self.arguments(&[tower.base], positions, emphasis);
    }

    fn term(&mut self, term: &Indexed, positions: &[&[usize]], emphasis: Emphasis) {
        if positions.iter().any(|position| position.is_empty()) {
            let [open, close] = self.chosen.brackets();
            self.push(open, self.chosen);
            self.term(term, &[], self.chosen);
            return self.push(close, self.chosen);
        }
        // A tower is written as one power, unless that would hide a chosen subterm.
        let tower = positions.is_empty().then(|| Tower::symbolic(term));
        match (tower.flatten(), term.head()) {
            (Some(tower), _) => self.tower(tower, &[], emphasis),
            (None, Head::Power(height)) => {
                let tower = Tower {
                    context: term.args()[1].clone(),
                    height: height.clone(),
                    base: term.args()[0].clone(),
                };
                self.tower(tower, positions, emphasis);
            }
            (None, Head::Hole) => self.push("□", emphasis),
            (None, Head::Variable(name) | Head::Symbol(name)) => {
                self.push(&Term::var(name.clone()).to_string(), emphasis);
                self.arguments(term.args(), positions, emphasis);
            }
        }
    }
}

/// The term with brackets around the subterms at the positions.
pub fn spans(term: &Indexed, positions: &[&[usize]], chosen: Emphasis) -> Vec<Span> {
    let mut pen = Pen {
        spans: Vec::new(),
        chosen,
    };
    pen.term(term, positions, Emphasis::None);
    pen.spans
}

pub fn term(term: &Indexed) -> String {
    spans(term, &[], Emphasis::None)
        .into_iter()
        .map(|span| span.text)
        .collect()
}
