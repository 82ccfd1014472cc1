//! A proof in a few words.

use meander_schema::Substitution;
use meander_schema::certificate::Certificate;

/// `[x/s(x), y/a]`.
pub fn substitution(substitution: &Substitution) -> String {
    let entries: Vec<String> = substitution
        .iter()
        .map(|(variable, term)| format!("{variable}/{term}"))
        .collect();
    format!("[{}]", entries.join(", "))
}

/// The first kind's root, and how it is pumped.
pub fn root(certificate: &Certificate) -> String {
    let kind = &certificate.kinds[0];
    let mut text = kind.nodes[0].term.to_string();
    let pumps: Vec<String> = kind.pumps.iter().map(substitution).collect();
    if !pumps.is_empty() {
        text += &format!(", pumped by {}", pumps.join(" and "));
    }
    if certificate.kinds.len() > 1 {
        text += &format!(" (the first of {} kinds)", certificate.kinds.len());
    }
    text
}

/// The first kind's sum, compared with its weight.
pub fn sum(certificate: &Certificate) -> String {
    let kind = &certificate.kinds[0];
    let relation = if kind.sum > kind.weight { ">" } else { "≥" };
    format!("{} {relation} {}", kind.sum, kind.weight)
}
