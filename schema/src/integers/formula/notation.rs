//! Writes expressions and conditions for people, or for Python.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::expression::{Atom, Expression, Product, degree};
use super::region::Region;
use crate::Name;

const PYTHON_KEYWORDS: &str = "False None True __debug__ and as assert async await break class \
    continue def del elif else except finally for from global if import in is lambda nonlocal not \
    or pass raise return try while with yield";

/// Python refuses a decimal of more than 4,300 digits, so a number with more bits is hexadecimal.
const MOST_DECIMAL_BITS: u64 = 14_000;

/// Both have Python's precedences, and its `//`.
pub enum Notation {
    Plain,
    /// With a name for each variable.
    Python(BTreeMap<Name, String>),
}

/// `0 < x <= n` has three sides and two signs.
struct Chain {
    sides: Vec<Expression>,
    signs: Vec<&'static str>,
}

impl Notation {
    pub fn python(variables: BTreeSet<&Name>) -> Notation {
        // Python takes some other letters for the same, so they could merge two names.
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || ('α'..='ω').contains(&c);
        let mut taken: BTreeSet<String> = variables.iter().map(|it| it.to_string()).collect();
        let mut names: BTreeMap<Name, String> = BTreeMap::new();
        for variable in variables {
            let own = variable.to_string();
            let mut name = own.replace(|c| !is_allowed(c), "_");
            if name.chars().next().is_none_or(|c| c.is_ascii_digit()) {
                name.insert(0, '_');
            }
            while PYTHON_KEYWORDS.split(' ').contains(name.as_str())
                || (name != own && taken.contains(&name))
            {
                name.push('_');
            }
            taken.insert(name.clone());
            names.insert(variable.clone(), name);
        }
        Notation::Python(names)
    }

    /// Prints `x*(x + 1)/2`: what all summands share comes first, and the only `/` last.
    pub fn factored(&self, expression: &Expression) -> String {
        let mut products = expression.summands.keys();
        let mut shared = products.next().cloned().unwrap_or_default();
        for product in products {
            shared.retain(|atom, _| product.contains_key(atom));
            for (atom, exponent) in &mut shared {
                *exponent = product[atom].min(*exponent);
            }
        }
        let content = expression.content();
        let is_sum = expression.summands.len() > 1;
        let is_whole = expression.denominator.is_one();
        let numerator = if !is_sum || (is_whole && shared.is_empty()) {
            self.sum(expression)
        } else {
            let rest = expression.summands.iter().map(|(product, coefficient)| {
                let mut product = product.clone();
                product.retain(|atom, exponent| {
                    *exponent -= shared.get(atom).unwrap_or(&0);
                    *exponent > 0
                });
                (product, coefficient / &content)
            });
            let rest = format!("({})", self.sum(&Expression::whole(rest)));
            self.factors(&content, &shared).chain([rest]).join("*")
        };
        let denominator = self.natural(&expression.denominator);
        match self {
            _ if is_whole => numerator,
            // Python's `/` would round a large result to a float.
            Notation::Python(_) if expression.has_whole_values() => {
                format!("{numerator}//{denominator}")
            }
            _ => format!("{numerator}/{denominator}"),
        }
    }

    /// The numerator, with the highest degree first, but a positive summand before all others.
    fn sum(&self, expression: &Expression) -> String {
        let mut summands: Vec<(&Product, &BigInt)> = expression.summands.iter().collect();
        summands.sort_by_key(|(product, it)| (Reverse(degree(product)), it.is_negative()));
        if let Some(place) = summands.iter().position(|(_, it)| it.is_positive()) {
            summands[..=place].rotate_right(1);
        }
        let mut text = String::new();
        for (product, coefficient) in summands {
            let sign = match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let size = coefficient.abs();
            text += sign;
            text += &match product.iter().exactly_one() {
                // `-x//2` would negate the dividend.
                Ok((atom, 1)) if size.is_one() && sign != "-" => self.atom(atom),
                _ if product.is_empty() => self.natural(&size),
                _ => self.factors(&size, product).join("*"),
            };
        }
        if text.is_empty() {
            text.push('0');
        }
        text
    }

    /// None for the number 1.
    fn factors(&self, number: &BigInt, product: &Product) -> impl Iterator<Item = String> {
        let powers = product.iter().map(move |(atom, exponent)| {
            let base = match atom {
                Atom::Variable(_) => self.atom(atom),
                Atom::Quotient(_) => format!("({})", self.atom(atom)),
            };
            match (self, exponent) {
                (_, 1) => base,
                (Notation::Plain, _) => format!("{base}^{exponent}"),
                (Notation::Python(_), _) => format!("{base}**{exponent}"),
            }
        });
        let number = (!number.is_one()).then(|| self.natural(number));
        number.into_iter().chain(powers)
    }

    fn natural(&self, number: &BigInt) -> String {
        match self {
            Notation::Python(_) if number.bits() > MOST_DECIMAL_BITS => format!("{number:#x}"),
            _ => number.to_string(),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        match (atom, self) {
            (Atom::Variable(name), Notation::Plain) => name.to_string(),
            (Atom::Variable(name), Notation::Python(names)) => names[name].clone(),
            (Atom::Quotient(parts), _) => parts.iter().map(|it| self.operand(it)).join("//"),
        }
    }

    fn operand(&self, expression: &Expression) -> String {
        let text = self.factored(expression);
        match text.contains(['+', '-', '*', '/', '^']) {
            true => format!("({text})"),
            false => text,
        }
    }

    pub fn union(&self, regions: &[Region]) -> String {
        let each = regions.iter().map(|region| match self.conjunction(region) {
            text if regions.len() > 1 && text.contains(" and ") => format!("({text})"),
            text => text,
        });
        each.collect_vec().join(" or ")
    }

    pub fn conjunction(&self, region: &Region) -> String {
        let mut chains: Vec<Chain> = Vec::new();
        for interval in &region.0 {
            let form = &interval.form;
            if let Some(value) = interval.point() {
                chains.push(Chain::comparing(form, -1, value.clone(), "=="));
                continue;
            }
            let lower = interval.least.iter().map(|end| (1, -end));
            let upper = interval.greatest.iter().map(|end| (-1, end.clone()));
            for (sign, constant) in lower.chain(upper) {
                // `x > 0` and `x < 100` read better than `x >= 1` and `x <= 99`.
                let next: BigInt = &constant + 1;
                let link = match next.is_multiple_of(&10.into()) {
                    true => Chain::comparing(form, sign, next, "<"),
                    false => Chain::comparing(form, sign, constant, "<="),
                };
                // A quotient stays behind the conditions that make its divisor positive.
                if form.has_quotient() || !chains.iter_mut().any(|it| it.attach(&link)) {
                    chains.push(link);
                }
            }
        }
        chains.iter().map(|chain| self.chain(chain)).join(" and ")
    }

    fn chain(&self, chain: &Chain) -> String {
        if let ([left, right], [sign]) = (&chain.sides[..], &chain.signs[..])
            && left.as_constant().is_some()
        {
            let sign = sign.replace('<', ">");
            return format!("{} {sign} {}", self.sum(right), self.sum(left));
        }
        let sides = chain.sides.iter().map(|side| self.sum(side));
        let signs = chain.signs.iter().map(|sign| sign.to_string());
        sides.interleave(signs).join(" ")
    }
}

impl Chain {
    /// `0 relation sign·form + constant`, with each summand on the side where it is positive.
    fn comparing(form: &Expression, sign: i32, constant: BigInt, relation: &'static str) -> Chain {
        let summands = form.summands.iter().map(|(it, c)| (it.clone(), c * sign));
        let (mut right, mut left): (Vec<_>, Vec<_>) = summands.partition(|(_, c)| c.is_positive());
        match left.is_empty() || (!right.is_empty() && constant.is_negative()) {
            true => left.push((Product::new(), constant)),
            false => right.push((Product::new(), constant)),
        }
        let left = Expression::whole(left.into_iter().map(|(it, c)| (it, -c)));
        Chain {
            sides: vec![left, Expression::whole(right)],
            signs: vec![relation],
        }
    }

    /// Adds one comparison at either end, if it continues the chain there.
    fn attach(&mut self, link: &Chain) -> bool {
        let is_joint = |ours: Option<&Expression>, theirs: &Expression| {
            !self.signs.contains(&"==") && ours == Some(theirs) && theirs.as_constant().is_none()
        };
        if is_joint(self.sides.last(), &link.sides[0]) {
            self.sides.push(link.sides[1].clone());
            self.signs.push(link.signs[0]);
        } else if is_joint(self.sides.first(), &link.sides[1]) {
            self.sides.insert(0, link.sides[0].clone());
            self.signs.insert(0, link.signs[0]);
        } else {
            return false;
        }
        true
    }
}
