//! The trusted part of the reader: names, encodings and the XML around them.

use meander_tests::saved::save_in;
use meander_tests::{frozen, utf16};

use crate::comparison::{Tally, assert_agreement};

/// Claims that `lhs -> rhs` loops, which is true if the two are the same constant.
fn looping(lhs: &str, rhs: &str) -> String {
    format!(
        r#"<certificate version="1"><claim>not-ast</claim><strategy>full</strategy>
           <rules><rule><lhs>{lhs}</lhs><outcome probability="1">{rhs}</outcome></rule></rules>
           <proof><drift nesting="none"><kind weight="1" sum="1">
             <node probability="1">{lhs}<rewriteStep rule="1" position=""/></node>
             <node parent="1" probability="1">
               {rhs}<fixedMark position="" kind="1" counter="0"><substitution/></fixedMark>
             </node>
           </kind></drift></proof></certificate>"#
    )
}

fn constant(name: &str) -> String {
    format!("<funapp><name>{name}</name></funapp>")
}

fn compared(documents: impl IntoIterator<Item = Vec<u8>>) -> Tally {
    let folder = tempfile::tempdir().unwrap();
    for document in documents {
        save_in(folder.path(), &document);
    }
    assert_agreement(folder.path())
}

#[test]
#[ignore = "needs meander-verified"]
fn two_names_are_one_only_if_they_are_the_same_string() {
    let alike: [&[&str]; 10] = [
        &["a", "&#97;", "<![CDATA[a]]>", "<!-- -->a"],
        &["A"],
        &[" a"],
        &["a "],
        &["a\n", "a\r\n", "a\r", "a&#10;"],
        &["a&#13;"],
        &[""],
        &[" "],
        &["ä", "&#xe4;"],
        &["𝑎", "&#x1d44e;"],
    ];
    let names: Vec<String> = alike.concat().into_iter().map(constant).collect();
    let pairs = names
        .iter()
        .flat_map(|lhs| names.iter().map(move |rhs| looping(lhs, rhs)));
    let encoded = |text: String| [utf16(&text, u16::to_be_bytes), text.into_bytes()];
    let tally = compared(pairs.flat_map(encoded));
    let same: usize = alike.iter().map(|names| names.len().pow(2)).sum();
    assert_eq!(tally[&("drift", "CERTIFIED")], 2 * same);
    assert_eq!(
        tally[&("drift", "REJECTED")],
        2 * (names.len().pow(2) - same)
    );
}

#[test]
#[ignore = "needs meander-verified"]
fn a_variable_is_not_the_constant_of_its_name() {
    let tally = compared([looping(&constant("a"), "<var>a</var>").into_bytes()]);
    assert_eq!(tally[&("drift", "REJECTED")], 1);
}

#[test]
#[ignore = "needs meander-verified"]
fn what_is_no_character_is_no_name() {
    let names: [&[u8]; 9] = [
        b"\xc1\xa1",
        b"\xe0\x81\xa1",
        b"\xed\xa0\x80",
        b"\xef\xbf\xbf",
        b"\xff",
        b"&#xd800;",
        b"&#x110000;",
        b"&#x10000000000000061;",
        b"&#18446744073709551713;",
    ];
    let text = looping(&constant("@"), &constant("@"));
    let parts: Vec<&[u8]> = text.split('@').map(str::as_bytes).collect();
    let tally = compared(names.map(|name| parts.join(name)));
    assert_eq!(tally[&("unreadable", "REJECTED")], names.len());
}

#[test]
#[ignore = "needs meander-verified"]
fn markup_is_judged_alike_wherever_it_stands() {
    let text = frozen("loops");
    let pieces = [
        "<?xml version=\"1.0\"?>",
        "<?XML a?>",
        "<?xml-model a?>",
        "<?xml?>",
        "<?a <?xml ?>",
        "<!-- <?xml ?> &#x10000000000000061; -->",
        "<![CDATA[ ]]>",
        "<!DOCTYPE certificate>",
        "&#32;",
        "\u{feff}",
        " xmlns:a=\"b\"",
        " xmlns:a=\"\"",
        " xml:space=\"preserve\"",
    ];
    let ends = text.match_indices('>').flat_map(|(at, _)| [at, at + 1]);
    let places: Vec<usize> = ends.take(30).chain([0, text.len()]).collect();
    let with = |at: usize, piece: &str| [&text[..at], piece, &text[at..]].concat().into_bytes();
    let tally = compared(
        places
            .iter()
            .flat_map(|&at| pieces.map(|piece| with(at, piece))),
    );
    assert!(tally[&("drift", "CERTIFIED")] > 50 && tally[&("unreadable", "REJECTED")] > 50);
}
