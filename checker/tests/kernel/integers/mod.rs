//! Certificates about integers.

mod conditions;
mod limits;
mod mutation;
mod question;
mod stored;
mod traps;
mod xml;

use meander_tests::{fixture, fixtures};

fn stored(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("frozen_integers/{name}.xml"))).unwrap()
}

fn all_stored() -> Vec<(String, String)> {
    let names = fixtures("frozen_integers").into_iter();
    names
        .map(|(name, _)| (name.clone(), stored(&name)))
        .collect()
}

/// A stored certificate, with the first occurrence of some text replaced.
#[track_caller]
fn changed(name: &str, old: &str, new: &str) -> String {
    let text = stored(name);
    assert!(text.contains(old), "{name} lacks {old}");
    text.replacen(old, new, 1)
}
