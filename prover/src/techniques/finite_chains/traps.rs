//! The nodes from which a strategy keeps the run going for certain.

use super::chain::Chain;

/// A *trap* is a node with a choice whose every branch calls a trap.
pub struct Traps {
    /// For each choice, a branch without a trap, if it has one. Its calls all come before the
    /// choice's node in `others`.
    pub exits: Vec<Option<usize>>,
    /// The nodes that are no traps.
    pub others: Vec<usize>,
}

impl Traps {
    pub fn new(chain: &Chain) -> Traps {
        let nodes = 0..chain.calls.len();
        let mut open_choices: Vec<usize> =
            nodes.clone().map(|it| chain.choices_of(it).len()).collect();
        let mut traps = Traps {
            exits: vec![None; chain.choices.len()],
            others: nodes.filter(|&node| open_choices[node] == 0).collect(),
        };
        // Each branch as its choice and its place there, with its calls that may still be traps.
        let mut branches: Vec<(usize, usize, usize)> = Vec::new();
        let mut callers: Vec<Vec<usize>> = vec![Vec::new(); chain.calls.len()];
        for (index, choice) in chain.choices.iter().enumerate() {
            for (place, branch) in choice.branches.iter().enumerate() {
                for &call in &branch.calls {
                    callers[call].push(branches.len());
                }
                branches.push((index, place, branch.calls.len()));
            }
        }
        let mut exits: Vec<usize> = (0..branches.len())
            .filter(|&it| branches[it].2 == 0)
            .collect();
        let mut settled: usize = 0;
        loop {
            for (choice, place, _) in exits.drain(..).map(|exit| branches[exit]) {
                let node = chain.choices[choice].node;
                if traps.exits[choice].is_none() {
                    traps.exits[choice] = Some(place);
                    open_choices[node] -= 1;
                    traps
                        .others
                        .extend((open_choices[node] == 0).then_some(node));
                }
            }
            let Some(&node) = traps.others.get(settled) else {
                return traps;
            };
            settled += 1;
            for &branch in &callers[node] {
                branches[branch].2 -= 1;
                exits.extend((branches[branch].2 == 0).then_some(branch));
            }
        }
    }

    pub fn exist(&self) -> bool {
        self.exits.contains(&None)
    }

    /// For a trap, a choice that keeps the run going.
    pub fn choice(&self, chain: &Chain, node: usize) -> Option<usize> {
        chain.choices_of(node).find(|&it| self.exits[it].is_none())
    }
}
