//! `meander explain --format html`, as headless Chromium lays it out.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::Value;

use crate::explain_start::{branching, geometric};
use crate::explain_termination::stored;
use crate::support::programs::{finish, run};
use crate::support::{assert_contains, forge, frozen, generators};

/// Measures the page, and replaces it by the result.
const PROBE: &str = r#"<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3)
  .map((part, index) => [0.2126, 0.7152, 0.0722][index] * ((part / 255 + 0.055) / 1.055) ** 2.4)
  .reduce((sum, part) => sum + part, 0.05);
const paper = getComputedStyle(document.body).backgroundColor;
const contrast = (text) => {
  const below = text.previousElementSibling;
  const ground = below?.matches('rect.mark, rect.redex') ? getComputedStyle(below).fill : paper;
  const ratio = luminance(getComputedStyle(text).fill) / luminance(ground);
  return Math.max(ratio, 1 / ratio);
};
const sticksOut = (text) => {
  const [own, frame] = [text, text.ownerSVGElement].map((part) => part.getBoundingClientRect());
  return own.left < frame.left - 1 || own.right > frame.right + 1 || own.top < frame.top - 1 || own.bottom > frame.bottom + 1;
};
const measured = {
  isDark: luminance(paper) < 0.2,
  contrast: Math.min(...all('svg text').map(contrast)),
  hiddenTrees: all('.tree').filter((tree) => !tree.checkVisibility()).length,
  scrollsSideways: document.documentElement.scrollWidth > window.innerWidth,
  marks: all('text.mark').map((mark) => mark.textContent),
  functions: all('.graph .name').map((name) => name.textContent),
  groups: all('.graph .group').map((name) => name.textContent),
  calls: all('.graph .call').length,
  hiddenListings: all('.listing').filter((listing) => !listing.checkVisibility()).length,
  bars: all('.bar').length,
  runs: all('.run').length,
  bounds: all('.bound').map((bound) => bound.nextElementSibling.textContent),
  gaps: all('.bound').map((bound) => Math.abs(bound.getBBox().y - bound.previousElementSibling.getBBox().y)),
  foreign: all('img, link, iframe, [src], [href], b').length + all('script').length - 1,
  requests: performance.getEntriesByType('resource').length,
};
all('details').forEach((fold) => fold.open = true);
measured.clipped = all('svg text, .call').filter(sticksOut).length;
document.documentElement.textContent = 'MEASURED' + JSON.stringify(measured).replace(/[<>&]/g, (c) => '\\u00' + c.charCodeAt(0).toString(16)) + 'MEASURED';
</script>"#;

const LIGHT: &str = "--blink-settings=preferredColorScheme=1";
const DARK: &str = "--blink-settings=preferredColorScheme=0";

fn page_of(certificate: &str) -> String {
    let told = run(
        "meander",
        &["explain", "-", "--format", "html"],
        certificate,
    );
    assert_eq!(told.code, 0, "{}", told.err);
    told.out
}

fn page_for(problem: &str) -> String {
    page_of(&run("meander", &["prove", "-", "--certificate", "-"], problem).out)
}

/// The page's own policy forbids scripts, so the probe runs in a copy without it.
fn measure(page: &str, scheme: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.html");
    std::fs::write(
        &path,
        page.replace("Content-Security-Policy", "none") + PROBE,
    )
    .unwrap();
    let is_root = path.metadata().unwrap().uid() == 0;
    let mut chromium = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    chromium
        .args("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking".split(' '))
        .args("--disable-component-update --disable-sync --window-size=900,900 --dump-dom".split(' '))
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()))
        .arg(scheme)
        .arg(&path);
    let shown = finish(&mut chromium, b"");
    let measured = shown
        .out
        .split("MEASURED")
        .nth(1)
        .unwrap_or_else(|| panic!("{}", shown.err));
    let measured: Value = serde_json::from_str(measured).unwrap();
    assert!(measured["contrast"].as_f64().unwrap() >= 4.5, "{measured}");
    assert_eq!(measured["scrollsSideways"], false);
    for count in ["clipped", "foreign", "requests"] {
        assert_eq!(measured[count], 0, "{count}");
    }
    measured
}

#[test]
fn a_small_proof_reads_well_in_light_and_dark() {
    let page = page_of(&frozen("patterns"));
    assert_contains(&page, "default-src 'none'");
    assert_eq!(page, page_of(&frozen("patterns")), "the runs are seeded");
    for scheme in [LIGHT, DARK] {
        let measured = measure(&page, scheme);
        assert_eq!(measured["isDark"], scheme == DARK);
        assert_eq!(
            measured["marks"],
            serde_json::json!(["[f(x)]", "[f(g(g(x)))]"])
        );
        assert_eq!(
            [
                &measured["hiddenTrees"],
                &measured["bars"],
                &measured["runs"]
            ],
            [0, 2, 5]
        );
    }
}

#[test]
fn a_large_proof_folds_on_screen_and_unfolds_on_white_paper() {
    let steps: String = (0..24)
        .map(|index| format!("a{index} -> a{} ", (index + 1) % 24))
        .collect();
    let one_large_tree = format!("(RULES {steps})");
    let many_kinds = generators::branching(30, &forge::number("1"), &forge::number("9/10"), 1);
    for page in [page_for(&one_large_tree), page_for(&many_kinds)] {
        assert_ne!(measure(&page, LIGHT)["hiddenTrees"], 0);
        let on_paper = page
            .replace("@media screen and", "@media print and")
            .replace("@media print {", "@media all {");
        let measured = measure(&on_paper, DARK);
        assert_eq!(
            (&measured["hiddenTrees"], &measured["isDark"]),
            (&0.into(), &false.into())
        );
    }
}

#[test]
fn the_call_graph_shows_each_function_in_its_stage() {
    let page = page_of(&stored("cost_and_subterm"));
    let on_a_phone = page.replace("</style>", "main { width: 280px; }</style>");
    for (page, scheme) in [(&page, LIGHT), (&on_a_phone, DARK)] {
        let measured = measure(page, scheme);
        assert_eq!(measured["functions"], serde_json::json!(["log", "half"]));
        assert_eq!(
            measured["groups"],
            serde_json::json!(["Stage 1: falling cost", "Stage 2: shrinking argument"])
        );
        assert_eq!([&measured["calls"], &measured["hiddenListings"]], [3, 0]);
    }
}

#[test]
fn a_simulation_rises_to_the_labelled_line_of_a_tight_bound() {
    let [ending, steps] = [(branching(), LIGHT), (geometric(), DARK)]
        .map(|(certificate, scheme)| measure(&page_of(&certificate), scheme));
    for (measured, label) in [(&ending, "at most 0.75"), (&steps, "at most 11/3")] {
        assert_eq!(measured["bounds"], serde_json::json!([label]));
        assert!(measured["gaps"][0].as_f64().unwrap() < 2.0, "{measured}");
    }
    assert_eq!(ending["marks"], serde_json::json!(["[a]", "[a]", "[a]"]));
    assert_eq!(
        steps["functions"],
        serde_json::json!(["main", "geo", "start", "spin"])
    );
    assert_eq!(
        steps["groups"],
        serde_json::json!(["Stage 1: cost on average", "Never reached"])
    );
}

#[test]
fn many_stages_fold_on_screen_and_unfold_on_paper() {
    let rules: String = (0..24)
        .map(|index| format!("f{index}(s(x)) -> f{}(f{index}(x)) ", index + 1))
        .collect();
    let problem = crate::support::rules(&rules);
    let found = meander::classify(&problem, &meander::Options::for_problem(&problem));
    let page = page_of(&found.unwrap().certificate.unwrap());
    assert_ne!(measure(&page, LIGHT)["hiddenListings"], 0);
    let on_paper = page.replace("@media print {", "@media all {");
    assert_eq!(measure(&on_paper, LIGHT)["hiddenListings"], 0);
}

#[test]
fn a_long_name_in_the_call_graph_is_cut_short_and_stays_text() {
    let name = "&lt;/title&gt;&lt;/svg&gt;&lt;b&gt;and_a_good_deal_more";
    let certificate = stored("size_change").replace("<name>f<", &format!("<name>{name}<"));
    assert_eq!(
        measure(&page_of(&certificate), LIGHT)["functions"],
        serde_json::json!(["</title></svg><b>and_…"])
    );
}

#[test]
fn names_stay_text() {
    let name = r#"</text></svg></pre><b>&amp;"<script>document.write('<b>')</script>"#;
    let measured = measure(
        &page_for(&format!(
            "(format TRS) (fun |{name}| 0) (rule |{name}| |{name}|)"
        )),
        LIGHT,
    );
    assert_eq!(
        measured["marks"],
        serde_json::json!([format!("[|{name}|]")])
    );
}
