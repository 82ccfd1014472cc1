//! Forged certificates for `fixtures/start_traps`. Each makes a false claim about `main` under
//! innermost rewriting.

use meander_check::Problem;
use meander_schema::certificate::{Disproof, Termination};

use crate::forge::*;
use crate::forge_termination::proof;

pub struct Forgery<T> {
    pub trap: &'static str,
    pub certificate: T,
    /// Why the checker rejects it.
    pub reason: &'static str,
}

fn system(trap: &str) -> Problem {
    crate::load(format!("start_traps/{trap}.ari"))
}

/// From `main`, these systems are PAST.
pub fn disproofs() -> Vec<Forgery<Disproof>> {
    let with = |trap, kinds: fn(Forge) -> Forge, entry, reason| Forgery {
        trap,
        certificate: kinds(forge(&system(trap)).not_ast().innermost())
            .from("main", step(1, "", [entry]))
            .done(),
        reason,
    };
    let walk = |forge: Forge| {
        let plan = step(2, "", [leaf([carried("", -1)]), leaf([carried("", 1)])]);
        forge.kind("f(s(s(x)))", plan).pump("x/s(x)")
    };
    let spin = |forge: Forge| forge.kind("f(s(x))", step(2, "", [leaf([mark("")])]));
    vec![
        with(
            "entry_without_value",
            walk,
            leaf([mark("").by("x/0")]),
            "the mark stands for f(s(s(0))), not f(s(0))",
        ),
        with(
            "entry_without_value",
            walk,
            leaf([carried("", -1).by("x/0")]),
            "the mark does not fit the counters",
        ),
        with("loop_out_of_reach", spin, leaf([]), "entry: it has no mark"),
        with(
            "loop_out_of_reach",
            spin,
            leaf([mark("")]),
            "the mark stands for f(s(x)), not f(0)",
        ),
        with(
            "entry_not_innermost",
            |forge| forge.kind("loop", step(4, "", [leaf([mark("")])])),
            step(2, "", [leaf([mark("")])]),
            "f(a) has the redex a below it",
        ),
    ]
}

/// From `main`, this system is AST but not SAST.
pub fn proofs() -> Vec<Forgery<Termination>> {
    let trap = "start_nests_calls";
    let sizes = "d(x,y) = x + y + 1; w(x) = 0 cost x; e(x) = 0 cost 2; main = 0 cost 3; \
                 start = 0 cost 4";
    let with = |cases, usable, calls: &str, reason| {
        let calls = format!("{calls} 2/1/ 3/1/1 3/1/2");
        let forged = proof(&system(trap)).sast().from("main");
        Forgery {
            trap,
            certificate: forged.rank(cases, usable, sizes, &calls, cases).0,
            reason,
        }
    };
    let all = "4/1/ 1/1/ 1/1/1";
    vec![
        with("2 3", "", "", "case 1 is live and outside the stage"),
        with("1 2 3", "", "", "case 4 is live and outside the stage"),
        with("1 2 3 4", "", all, "case 2 is not listed as usable"),
        with("1 2 3 4", "2", all, "case 2: the mean size rises"),
    ]
}
