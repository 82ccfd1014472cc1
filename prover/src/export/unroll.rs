//! Finds a loop by playing a disproof's trees on real terms.
//!
//! Without probabilities, a tree is a sequence of steps, and each mark in its leaf names the tree to
//! play next. A loop is closed once a marked term is an instance of one that led to it. That needs
//! nothing of the proof rule.

use std::iter::successors;

use meander_schema::certificate::{Disproof, Kind};
use meander_schema::{Strategy, Substitution, Term};

use super::innermost::stays_innermost;
use super::rewriter::{Move, Rewriter, find_position, subterm};

/// How often one kind may be played from one start: short loops are tried first.
const VISITS: [usize; 3] = [1, 8, 2048];
/// The highest counter of a start.
const START_COUNTER: usize = 3;
/// The most steps that normalise the arguments of one redex.
const NORMALISING_STEPS: usize = 1000;
/// The most symbols in all terms of a loop.
const LOOP_SIZE: usize = 4_000_000;

/// The steps lead from `start` to a term that has `start`, with `substitution` applied, at `hole`.
pub struct Loop {
    pub start: Term,
    /// Each with its result. There is at least one.
    pub steps: Vec<(Move, Term)>,
    pub substitution: Substitution,
    pub hole: Vec<usize>,
}

/// A term on which a kind is played.
struct Token {
    term: Term,
    kind: usize,
    /// The token that led to it, and its position in what became of that.
    origin: Option<(usize, Vec<usize>)>,
    /// The steps that were played on it.
    moves: Vec<Move>,
}

struct Player<'a> {
    kinds: &'a [Kind],
    is_innermost: bool,
    rewriter: Rewriter<'a>,
}

pub fn find_loop(disproof: &Disproof) -> Option<Loop> {
    let player = Player {
        kinds: &disproof.kinds,
        is_innermost: disproof.strategy == Strategy::Innermost,
        rewriter: Rewriter::new(&disproof.rules),
    };
    let mut starts = itertools::iproduct!(VISITS, 0..=START_COUNTER, 0..player.kinds.len());
    starts.find_map(|(visits, counter, kind)| {
        player.rewriter.spend(1)?;
        player.search(player.member(kind, counter)?, kind, visits)
    })
}

impl Player<'_> {
    /// The kind's root, pumped so often. Without a pump, there is only the counter 0.
    fn member(&self, kind: usize, counter: usize) -> Option<Term> {
        let Kind { pumps, nodes, .. } = &self.kinds[kind];
        (counter == 0 || !pumps.is_empty()).then_some(())?;
        let mut pumps = (0..counter).flat_map(|_| pumps);
        pumps.try_fold(nodes[0].term.clone(), |term, pump| {
            self.rewriter.apply(&term, pump)
        })
    }

    /// Follows the marks breadth first.
    fn search(&self, term: Term, kind: usize, most_visits: usize) -> Option<Loop> {
        self.rewriter.spend(self.kinds.len())?;
        let mut visits: Vec<usize> = vec![0; self.kinds.len()];
        visits[kind] = 1;
        let mut tokens: Vec<Token> = vec![Token {
            term,
            kind,
            origin: None,
            moves: Vec::new(),
        }];
        for current in 0.. {
            let token = tokens.get_mut(current)?;
            let kind = &self.kinds[token.kind];
            let Some(result) = self.play(token) else {
                continue;
            };
            let mut is_instance = |part: &Term| self.rewriter.matcher(&token.term, part).is_some();
            let hole = find_position(&result, &mut is_instance);
            if let Some(found) = hole.and_then(|hole| self.close(&tokens, &[current], &hole)) {
                return Some(found);
            }
            let before = |&index: &usize| Some(tokens[index].origin.as_ref()?.0);
            let line: Vec<usize> = successors(Some(current), before).collect();
            for mark in kind.nodes.iter().flat_map(|node| &node.marks) {
                let (hole, kind) = (&mark.position.0, mark.target);
                let Some(term) = subterm(&result, hole) else {
                    continue;
                };
                self.rewriter.spend(line.len())?;
                for (index, earlier) in line.iter().map(|&at| &tokens[at]).enumerate() {
                    if earlier.kind == kind
                        && self.rewriter.matcher(&earlier.term, term).is_some()
                        && let Some(found) = self.close(&tokens, &line[..=index], hole)
                    {
                        return Some(found);
                    }
                }
                visits[kind] += 1;
                if visits[kind] <= most_visits {
                    tokens.push(Token {
                        term: term.clone(),
                        kind,
                        origin: Some((current, hole.clone())),
                        moves: Vec::new(),
                    });
                }
            }
        }
        None
    }

    /// Takes the steps of the token's kind. A tree leaves out those that normalise what stands at
    /// its variables, which innermost rewriting has to take first.
    fn play(&self, token: &mut Token) -> Option<Term> {
        let mut term = token.term.clone();
        let nodes = self.kinds[token.kind].nodes.iter();
        for step in nodes.flat_map(|node| &node.step) {
            let path: &[usize] = &step.position.0;
            let most = token.moves.len() + NORMALISING_STEPS;
            while self.is_innermost
                && let Some(inner) = self.rewriter.step_below(&term, path)
            {
                (token.moves.len() < most).then_some(())?;
                term = self.rewriter.rewrite(&term, &inner)?;
                token.moves.push(inner);
            }
            let own: Move = (step.rule, path.to_vec());
            term = self.rewriter.rewrite(&term, &own)?;
            token.moves.push(own);
        }
        Some(term)
    }

    /// Joins the steps of a line of tokens, given from last to first. The first comes back at
    /// `last_hole` of what became of the last.
    fn close(&self, tokens: &[Token], line: &[usize], last_hole: &[usize]) -> Option<Loop> {
        let start = tokens[*line.last()?].term.clone();
        let (mut term, mut size) = (start.clone(), start.size());
        let mut steps: Vec<(Move, Term)> = Vec::new();
        let mut hole: Vec<usize> = Vec::new();
        for (index, token) in line.iter().rev().map(|&at| &tokens[at]).enumerate() {
            if index > 0 {
                hole.extend(&token.origin.as_ref()?.1);
            }
            for (rule, path) in &token.moves {
                let step: Move = (*rule, [&hole[..], path].concat());
                term = self.rewriter.rewrite(&term, &step)?;
                size += term.size();
                (size <= LOOP_SIZE).then_some(())?;
                steps.push((step, term.clone()));
            }
        }
        hole.extend(last_hole);
        let mut substitution = self.rewriter.matcher(&start, subterm(&term, &hole)?)?;
        substitution.retain(|name, image| !image.is_var() || image.name() != name);
        let found = Loop {
            start,
            steps,
            substitution,
            hole,
        };
        (!self.is_innermost || stays_innermost(&found, &self.rewriter)?).then_some(found)
    }
}
