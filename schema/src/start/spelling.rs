//! What the spelling of a name suggests to people. None of it decides what a rule means.

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// Whether the name is a number, such as `10`, `-1`, `0.5`, `1/2` or `1_000`.
pub fn is_numeral(name: &str) -> bool {
    let digits = name.strip_prefix(['-', '−', '+']).unwrap_or(name);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    digits.split(['.', '/', '_', 'e']).all(is_digits)
}

/// Whether the name is a usual one for the successor of a natural number.
pub fn is_successor(name: &str) -> bool {
    (["s", "suc", "succ"].iter()).any(|known| name.eq_ignore_ascii_case(known))
}

/// The base and the exponent of `s^16` or `s¹⁶`. A huge exponent saturates.
pub fn split_power(name: &str) -> Option<(&str, usize)> {
    let (base, exponent, digits) = match name.rsplit_once('^') {
        Some((base, exponent)) => (base, exponent, "0123456789"),
        None => {
            let base = name.trim_end_matches(|c: char| !c.is_ascii() && SUPERSCRIPTS.contains(c));
            (base, &name[base.len()..], SUPERSCRIPTS)
        }
    };
    if base.is_empty() || exponent.is_empty() {
        return None;
    }
    let times = exponent.chars().try_fold(0, |value: usize, c| {
        let digit = digits.chars().position(|known| known == c)?;
        Some(value.saturating_mul(10).saturating_add(digit))
    })?;
    Some((base, times))
}

/// Whether two names differ only in case, or in one keystroke of a name of some length.
pub fn is_near(name: &str, known: &str) -> bool {
    let lengths = [name, known].map(|it| it.chars().count());
    let is_comparable = lengths[0].abs_diff(lengths[1]) <= 1 && lengths[0].max(lengths[1]) >= 3;
    name.eq_ignore_ascii_case(known) || is_comparable && strsim::osa_distance(name, known) <= 1
}

/// Like [`is_near`], but not for names that people vary on purpose: short ones, and those that
/// differ in an index or a prime.
pub fn is_slip_for(name: &str, known: &str) -> bool {
    let [name_stem, known_stem] =
        [name, known].map(|it| it.trim_end_matches(|c: char| !c.is_alphabetic()));
    known.chars().count() >= 4 && name_stem != known_stem && is_near(name, known)
}
