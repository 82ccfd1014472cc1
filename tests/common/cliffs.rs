//! Systems with an obvious verdict at any size.

use fastrand::Rng;

pub struct Family {
    pub name: &'static str,
    /// The verdict, as an answer line.
    pub truth: &'static str,
    /// The largest size that is measured.
    pub size: usize,
    pub rules: fn(usize) -> String,
}

fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    Vec::from_iter((0..count).map(line)).join("\n")
}

fn markov_chain(states: usize) -> String {
    let mut random = Rng::with_seed(1);
    lines(states, |at| {
        let next = (at + 1) % states;
        let other = random.usize(..states);
        format!("a{at} -> {{10: a{next}, 9: a{other}, 1: stop}}")
    })
}

fn ring_of_walks(states: usize) -> String {
    lines(states, |at| {
        let next = (at + 1) % states;
        format!("f{at}(s(x)) -> {{1: f{next}(x), 1: f{next}(s(s(x)))}}")
    })
}

fn wide_walk(others: usize, down: u32, up: u32) -> String {
    let rest: String = (0..others).map(|at| format!(",y{at}")).collect();
    format!("f(s(x){rest}) -> {{{down}: f(x{rest}), {up}: f(s(s(x)){rest})}}")
}

fn countdown(count: usize) -> String {
    let number = format!("{}0{}", "s(".repeat(count), ")".repeat(count));
    format!(
        "(STARTTERM main) main -> down({number})  down(s(x)) -> down(x)  down(0) -> loop
         loop -> {{1: stop, 2: c(loop,loop)}}"
    )
}

/// A critical ring of an even number of types, each named by three decimal digits.
fn ground_calls(types: usize) -> String {
    let call = |at: usize| format!("g(p(a{},a{},a{}))", at / 100, at / 10 % 10, at % 10);
    lines(types, |at| {
        let next = call((at + 1) % types);
        match at % 2 {
            0 => format!("{} -> {{1/3: e, 2/3: {next}}}", call(at)),
            _ => format!("{} -> {{1/4: e, 3/4: c({next},{next})}}", call(at)),
        }
    })
}

const fn family(
    name: &'static str,
    truth: &'static str,
    size: usize,
    rules: fn(usize) -> String,
) -> Family {
    Family {
        name,
        truth,
        size,
        rules,
    }
}

pub const FAMILIES: [Family; 8] = [
    family("a random Markov chain", "SAST", 2000, markov_chain),
    family("a fair walk on constants", "SAST", 2000, |states| {
        lines(states, |at| {
            format!("a{} -> {{1: a{at}, 1: a{}}}", at + 1, at + 2)
        })
    }),
    family("a chain of retry loops", "SAST", 2000, |loops| {
        lines(loops, |at| format!("r{at} -> {{1: r{at}, 1: r{}}}", at + 1))
    }),
    family("a ring of fair walks", "AST, not PAST", 2000, ring_of_walks),
    family(
        "a falling walk with other arguments",
        "SAST",
        1000,
        |others| wide_walk(others, 2, 1),
    ),
    family(
        "a rising walk with other arguments",
        "not AST",
        1000,
        |others| wide_walk(others, 1, 2),
    ),
    family("a countdown before a loop", "not AST", 990, countdown),
    family(
        "a branching process of ground calls",
        "AST, not PAST",
        400,
        ground_calls,
    ),
];
