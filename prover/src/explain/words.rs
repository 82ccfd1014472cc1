//! Lists and numbers in running text.

use std::fmt::Display;

use itertools::Itertools;

/// A sentence names no more rules or functions.
const MOST_LISTED: usize = 8;

/// `a`, `a and b`, or `a, b, c and 9 more`.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED {
        let more = items.drain(MOST_LISTED - 1..).count();
        items.push(format!("{more} more"));
    }
    match &items[..] {
        [] => "nothing".to_owned(),
        [only] => only.clone(),
        [first @ .., last] => format!("{} and {last}", first.iter().join(", ")),
    }
}

/// `1 rule`, `2 rules`, or `n + 1 rules`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// `the first argument`, for index 0.
pub fn argument(index: usize) -> String {
    match ["first", "second", "third", "fourth", "fifth"].get(index) {
        Some(ordinal) => format!("the {ordinal} argument"),
        None => format!("argument {}", index + 1),
    }
}
