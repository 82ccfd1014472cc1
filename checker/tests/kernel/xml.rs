//! The reader and the XSD agree, on what they accept and on what they refuse.

use meander_schema::certificate::{read, write};
use meander_tests::programs::is_valid;
use meander_tests::saved::save;
use meander_tests::{assert_contains, fixtures, frozen, frozen_2, utf16, verdict_on};

fn changed(old: &str, new: &str) -> String {
    let text = frozen("patterns");
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

#[test]
fn whatever_xml_and_the_xsd_allow_is_read() {
    let text = frozen("patterns");
    let as_utf16 = format!("\u{feff}{}", text.replace("UTF-8", "UTF-16"));
    let latin = text
        .replace("UTF-8", "ISO-8859-1")
        .replace("<rules>", "<rules><!-- Größe -->");
    let instance = r#"xmlns:i="http://www.w3.org/2001/XMLSchema-instance""#;
    let mut documents: Vec<Vec<u8>> = vec![
        utf16(&as_utf16, u16::to_le_bytes),
        utf16(&as_utf16, u16::to_be_bytes),
        latin.chars().map(|c| c as u8).collect(),
    ];
    documents.extend(
        [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.lines().map(str::trim).collect(),
            text.replace("><", ">\n\t<"),
            text.replace("><", "><!-- - <a> & --><"),
            text.replace('"', "'"),
            text.replace("=\"", " =\n\""),
            format!("{text}<!-- after --><?done ?>\n"),
            changed(r#"<?xml version="1.0" encoding="UTF-8"?>"#, ""),
            changed(
                r#"encoding="UTF-8""#,
                r#"encoding="us-ascii" standalone="yes""#,
            ),
            changed("<rules>", "<rules ><?editor fold?>&#32;"),
            changed("<name>f</name>", "<name><![CDATA[f]]></name\n>"),
            changed("<name>f</name>", "<name><!-- -->&#x66;</name>"),
            changed("not-ast", "\n not<![CDATA[-]]>&#97;st "),
            changed("<substitution></substitution>", "<substitution/>"),
            changed(r#"position=""/>"#, r#"position=" "> </rewriteStep>"#),
            changed(
                r#"weight="1" sum="4/3""#,
                r#"sum=" 08/06&#9;" weight="&#50;/2""#,
            ),
            changed(
                "<certificate",
                &format!(
                    r#"<certificate xmlns="" {instance} i:noNamespaceSchemaLocation="absent.xsd""#
                ),
            ),
        ]
        .map(Vec::from),
    );
    for document in documents {
        let shown = String::from_utf8_lossy(&document);
        assert!(is_valid(&document), "{shown}");
        assert_eq!(
            meander_tests::read_disproof(&document),
            meander_tests::read_disproof(text.as_bytes()),
            "{shown}"
        );
    }
}

#[test]
fn whatever_they_forbid_is_refused() {
    let text = frozen("patterns");
    let entry = "<substEntry><variable>x</variable><var>x</var></substEntry>";
    for (document, cause) in [
        (
            changed("<rules>", "<note/><rules>"),
            "expected <rules>, found the element `note`",
        ),
        (
            changed("<strategy>full</strategy>", ""),
            "expected <strategy>",
        ),
        (
            changed("<strategy>", "<claim>not-past</claim><strategy>"),
            "expected <strategy>",
        ),
        (changed("not-ast", "NO"), "unknown claim"),
        (changed("full", "outermost"), "unknown strategy"),
        (
            changed("<kind", r#"<kind extra="1""#),
            "has no attribute `extra`",
        ),
        (changed("<kind", r#"<kind weight="1""#), "malformed XML"),
        (
            changed(r#" weight="1""#, ""),
            "lacks the attribute `weight`",
        ),
        (
            changed(r#"weight="1" sum"#, r#"weight="1"sum"#),
            "malformed XML",
        ),
        (changed(r#"weight="1""#, "weight=1"), "malformed XML"),
        (
            changed(r#"weight="1""#, r#"weight="1.0""#),
            "must be a number",
        ),
        (
            changed(r#"weight="1""#, r#"weight="+1""#),
            "must be a number",
        ),
        (
            changed(r#"weight="1""#, r#"weight="1_0""#),
            "must be a number",
        ),
        (
            changed(r#"weight="1""#, r#"weight="1/0""#),
            "positive denominator",
        ),
        (
            changed(r#"weight="1""#, r#"weight="-1/-1""#),
            "positive denominator",
        ),
        (changed(r#"rule="1""#, r#"rule="0""#), "from 1"),
        (changed(r#"position="""#, r#"position="1.1""#), "from 1"),
        (
            changed("<pump>", &format!("<pump>{entry}")),
            "a second <substEntry> for `x`",
        ),
        (changed("<rules>", "<rules>text"), "unexpected text"),
        (changed("<rules>", "<rules>\u{a0}"), "unexpected text"),
        (changed("<name>f", "<name><b/>f"), "expected </name>"),
        (changed("<name>f", "<name>&nbsp;"), "unknown reference"),
        (changed("<name>f", "<name>&#0;"), "unknown reference"),
        (changed("<name>f", "<name>]]>"), "malformed XML"),
        (changed("<name>f", "<name>&"), "malformed XML"),
        (changed("<name>f", "<name>\u{1}"), "U+0001"),
        (changed("<rules>", "<rules><!-- -- -->"), "malformed XML"),
        (
            changed("<rules>", r#"<rules><?xml version="1.0"?>"#),
            "malformed XML",
        ),
        (changed("</rules>", "</rule>"), "malformed XML"),
        (
            changed("<certificate", r#"<certificate xmlns="urn:other""#),
            "has no attribute `xmlns`",
        ),
        (
            changed(
                "<certificate",
                r#"<certificate xmlns:i="urn:other" i:schemaLocation="a b""#,
            ),
            "has no attribute",
        ),
        (changed("</certificate>", ""), "the end of the file"),
        (changed(r#"version="1.0" "#, ""), "malformed XML"),
        (format!(" {text}"), "malformed XML"),
        (
            format!("\u{feff}\u{feff}{text}"),
            "a second byte-order mark",
        ),
        (format!("{text}trailing"), "unexpected text"),
        (
            format!("{text}<certificate/>"),
            "expected the end of the file",
        ),
        (format!("{text}<![CDATA[]]>"), "malformed XML"),
    ] {
        assert!(!is_valid(&document), "{cause}");
        let verdict = verdict_on(document.as_bytes());
        assert!(verdict.starts_with("REJECTED: line "), "{cause}: {verdict}");
        assert_contains(&verdict, cause);
    }
}

#[test]
fn an_encoding_is_known_or_refused_also_after_an_answer_line() {
    assert_contains(
        &verdict_on(changed("UTF-8", "EBCDIC-1").as_bytes()),
        "UNSUPPORTED: line 1, column 1: the encoding",
    );
    let latin = format!("not AST\n{}<!-- Größe -->", changed("UTF-8", "ISO-8859-1"));
    assert_eq!(
        verdict_on(&latin.chars().map(|c| c as u8).collect::<Vec<u8>>()),
        "CERTIFIED"
    );
}

#[test]
fn a_declared_encoding_decides_what_a_name_is() {
    let named = |encoding: &str, name: &[u8]| {
        let text = changed("UTF-8", encoding);
        let parts: Vec<&[u8]> = text.split("<name>f</name>").map(str::as_bytes).collect();
        parts.join(&[b"<name>", name, b"</name>"].concat()[..])
    };
    for (encoding, bytes, name) in [
        ("windows-1252", &b"\x80"[..], "€"),
        ("ISO-8859-1", b"\x80\xe4", "\u{80}ä"),
        ("windows-1251", b"\xe4", "д"),
        ("Shift_JIS", b"\x95\x5c", "表"),
    ] {
        let certificate = meander_tests::read_disproof(&named(encoding, bytes)).unwrap();
        assert_eq!(&**certificate.rules[0].lhs.name(), name);
    }
    for document in [
        named("US-ASCII", b"\xe4"),
        named("Shift_JIS", b"\x95"),
        [b"\xef\xbb\xbf", &named("latin1", "ä".as_bytes())[..]].concat(),
    ] {
        assert_contains(
            &verdict_on(&document),
            "REJECTED: line 1, column 1: the file is not in its declared encoding",
        );
    }
}

#[test]
fn a_dtd_is_refused_before_anything_in_it_is_used() {
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().join("name");
    std::fs::write(&name, "f").unwrap();
    for subset in [
        String::new(),
        r#"[<!ENTITY f "f">]"#.to_owned(),
        format!(r#"[<!ENTITY f SYSTEM "{}">]"#, name.display()),
    ] {
        let document = changed(
            "<certificate",
            &format!("<!DOCTYPE certificate {subset}><certificate"),
        );
        assert_contains(
            &verdict_on(document.replace("<name>f", "<name>&f;").as_bytes()),
            "a DTD is refused",
        );
    }
}

/// Drops or doubles each line and each attribute of the proofs of every rule.
#[test]
fn they_agree_on_every_line_and_attribute() {
    let folder = tempfile::tempdir().unwrap();
    let mut documents: Vec<String> = Vec::new();
    for (_, path) in ["frozen", "frozen_2", "frozen_starts"]
        .into_iter()
        .flat_map(fixtures)
    {
        let text = std::fs::read_to_string(path).unwrap();
        let mut start = text
            .find("  <terminationProof")
            .or(text.find("  <proof>"))
            .unwrap();
        for line in text[start..].split_inclusive('\n') {
            let with =
                |new: &str| format!("{}{new}{}", &text[..start], &text[start + line.len()..]);
            documents.push(with(&line.repeat(2)));
            // Only the reader knows that a start term needs its symbol.
            documents.extend((!line.contains("<startSymbol>")).then(|| with("")));
            for attribute in line
                .split([' ', '>'])
                .filter(|word| word.contains("=\"") && word.matches('"').count() == 2)
            {
                let key = attribute.split('=').next().unwrap();
                let values = ["-1", "0", "1/2"].map(|value| format!("{key}=\"{value}\""));
                let attribute = attribute.trim_end_matches('/');
                documents.extend(
                    values
                        .iter()
                        .chain([&String::new()])
                        .map(|new| with(&line.replacen(attribute, new, 1))),
                );
            }
            start += line.len();
        }
    }
    let mut xmllint = std::process::Command::new("xmllint");
    xmllint
        .args(["--nonet", "--noout", "--schema"])
        .arg(meander_tests::repository().join("schema/certificate.xsd"));
    for (index, document) in documents.iter().enumerate() {
        std::fs::write(folder.path().join(index.to_string()), document).unwrap();
        xmllint.arg(index.to_string());
    }
    let report =
        String::from_utf8(xmllint.current_dir(folder.path()).output().unwrap().stderr).unwrap();
    let valid: Vec<usize> = report
        .lines()
        .filter_map(|line| line.strip_suffix(" validates")?.parse().ok())
        .collect();
    assert!(valid.len() > 100 && documents.len() > 2 * valid.len());
    for (index, document) in documents.iter().enumerate() {
        save(document.as_bytes());
        assert_eq!(
            read(document.as_bytes()).is_ok(),
            valid.contains(&index),
            "{document}"
        );
    }
}

#[test]
fn format_2_allows_white_space_in_every_childless_element() {
    for (_, path) in ["frozen_2", "frozen_starts"].into_iter().flat_map(fixtures) {
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(write(&read(text.as_bytes()).unwrap()), text);
        let mut spaced = String::new();
        for piece in text.split_inclusive("/>") {
            spaced += &match piece.strip_suffix("/>") {
                Some(open) => {
                    let element = open.rsplit('<').next().unwrap().split(' ').next().unwrap();
                    format!("{open}>\n </{element}>")
                }
                None => piece.to_owned(),
            };
        }
        assert!(is_valid(&spaced), "{spaced}");
        assert_eq!(read(spaced.as_bytes()), read(text.as_bytes()));
    }
}

/// An XSD cannot tie one element to another's value, so only the reader sees the first three.
#[test]
fn the_claims_fit_the_version_and_the_halves() {
    let (ast, not_past) = ("<claim>ast</claim>", "<claim>not-past</claim>");
    for (old, new, cause) in [
        (r#"version="2""#, r#"version="1""#, "unknown claim `ast`"),
        (ast, "<claim>sast</claim>", "expected <strategy>"),
        (
            not_past,
            "<claim>not-ast</claim>",
            "unknown claim `not-ast`",
        ),
        (ast, "", "expected <proof>"),
        (not_past, "", "expected </certificate>"),
    ] {
        let document = frozen_2("both_halves").replace(old, new);
        assert_contains(&verdict_on(document.as_bytes()), cause);
    }
    let disproof = changed(r#"version="1">"#, r#"version="2">"#);
    assert_eq!(verdict_on(disproof.as_bytes()), "CERTIFIED");
}

#[test]
fn an_unknown_stage_or_too_many_components_are_unsupported() {
    for (old, new, cause) in [
        ("interpretation", "magic", "unknown proof rule `magic`"),
        (
            r#"dimension="1""#,
            r#"dimension="17""#,
            "limit of 16 components",
        ),
    ] {
        let verdict = verdict_on(frozen_2("interpretation").replace(old, new).as_bytes());
        assert!(verdict.starts_with("UNSUPPORTED"), "{verdict}");
        assert_contains(&verdict, cause);
    }
}
