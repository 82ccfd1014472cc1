//! Evaluates a bound that is printed as an expression of Python.

use meander_schema::Rational;

/// The binary operators, from loose to tight. Comparisons chain.
const LEVELS: [&[&str]; 6] = [
    &["or"],
    &["and"],
    &["<", "<=", ">", ">=", "==", "!="],
    &["+", "-"],
    &["*", "/", "//", "%"],
    &["**"],
];
const COMPARISONS: usize = 2;
const POWERS: usize = 5;

/// `None` after a division by 0, which does no harm in a piece that is not chosen.
type Value = Option<Rational>;

fn number(value: impl Into<i64>) -> Rational {
    Rational::from_integer(value.into().into())
}

struct Parser<'a> {
    rest: &'a str,
    values: &'a [(&'a str, i64)],
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a str {
        let text = self.rest.trim_start();
        let word = text
            .find(|it: char| !it.is_alphanumeric() && it != '_')
            .unwrap_or(text.len());
        let is_pair = ["<=", ">=", "==", "!=", "//", "**"]
            .iter()
            .any(|it| text.starts_with(it));
        &text[..word.max(1 + usize::from(is_pair)).min(text.len())]
    }

    fn next(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = &self.rest.trim_start()[token.len()..];
        token
    }

    fn conditional(&mut self) -> Value {
        let value = self.binary(0);
        if self.peek() != "if" {
            return value;
        }
        self.next();
        let condition = self.binary(0);
        assert_eq!(self.next(), "else");
        let otherwise = self.conditional();
        if condition? == number(0) {
            otherwise
        } else {
            value
        }
    }

    fn binary(&mut self, level: usize) -> Value {
        let Some(operators) = LEVELS.get(level) else {
            return self.atom();
        };
        if level == POWERS && self.peek() == "-" {
            self.next();
            return self.binary(level).map(|value| -value);
        }
        let mut result = self.binary(level + 1);
        let mut compared: Option<Value> = None;
        while operators.contains(&self.peek()) {
            let operator = self.next();
            let right = self.binary(level + 1);
            result = match compared {
                Some(left) => applied(result, "and", applied(left, operator, right.clone())),
                None => applied(result, operator, right.clone()),
            };
            compared = (level == COMPARISONS).then_some(right);
        }
        result
    }

    fn atom(&mut self) -> Value {
        let token = self.next();
        if token == "(" {
            let value = self.conditional();
            assert_eq!(self.next(), ")");
            return value;
        }
        match self.values.iter().find(|(name, _)| *name == token) {
            Some((_, value)) => Some(number(*value)),
            None => Some(
                token
                    .parse()
                    .unwrap_or_else(|_| panic!("`{token}` has no value")),
            ),
        }
    }
}

fn applied(left: Value, operator: &str, right: Value) -> Value {
    let left = left?;
    let divisor = || right.clone().filter(|it| *it != number(0));
    Some(match operator {
        "or" if left != number(0) => left,
        "and" if left == number(0) => left,
        "or" | "and" => right?,
        "<" => number(left < right?),
        "<=" => number(left <= right?),
        ">" => number(left > right?),
        ">=" => number(left >= right?),
        "==" => number(left == right?),
        "!=" => number(left != right?),
        "+" => left + right?,
        "-" => left - right?,
        "*" => left * right?,
        "/" => left / divisor()?,
        "//" => (left / divisor()?).floor(),
        "%" => &left - (&left / divisor()?).floor() * divisor()?,
        "**" => left.pow(right?.to_integer().try_into().expect("a small exponent")),
        other => panic!("unknown operator {other}"),
    })
}

pub fn evaluate(text: &str, values: &[(&str, i64)]) -> Rational {
    let mut parser = Parser { rest: text, values };
    let value = parser.conditional();
    assert_eq!(parser.peek(), "", "in `{text}`");
    value.unwrap_or_else(|| panic!("`{text}` divides by 0 at {values:?}"))
}
