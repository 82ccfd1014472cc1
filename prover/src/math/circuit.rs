//! Bit-blasting: arithmetic on natural numbers as a circuit for a SAT solver.
//!
//! A number is a vector of literals. Each gate is a new variable, with clauses that define it.
//! Equal gates are shared and constants are folded, which keeps the formula small.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use crate::work::Budget;

/// The most bits in a number.
const WIDEST_NUMBER: u32 = 20;
/// The budget is first checked after this many conflicts. Each later interval is longer by as many.
const CONFLICTS_BETWEEN_BUDGET_CHECKS: u64 = 100;
/// One gate of a circuit, with its clauses.
pub const GATE_COST: usize = 90;
/// One propagation in the SAT solver.
const PROPAGATION_COST: usize = 18;

/// A natural number in binary, lowest bit first.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number {
    bits: Vec<Lit>,
    /// An upper bound on its value, which saves bits.
    most: u64,
}

/// Stops the solver after so many more conflicts.
struct ConflictLimit(u64);

impl Callbacks for ConflictLimit {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0 = self.0.saturating_sub((kind == ClauseKind::Learnt).into());
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

pub struct Circuit {
    solver: Solver<ConflictLimit>,
    pub truth: Lit,
    conjunctions: FxHashMap<[Lit; 2], Lit>,
    parities: FxHashMap<[Lit; 2], Lit>,
    majorities: FxHashMap<[Lit; 3], Lit>,
}

impl Circuit {
    pub fn new() -> Circuit {
        let mut solver = Solver::new(SolverOpts::default(), ConflictLimit(0));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Circuit {
            solver,
            truth,
            conjunctions: FxHashMap::default(),
            parities: FxHashMap::default(),
            majorities: FxHashMap::default(),
        }
    }

    pub fn gates(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn require_any(&mut self, literals: &[Lit]) {
        self.solver.add_clause_reuse(&mut literals.to_vec());
    }

    pub fn and(&mut self, one: Lit, other: Lit) -> Lit {
        if one == self.truth || one == other || other == !self.truth {
            return other;
        } else if other == self.truth || one == !self.truth {
            return one;
        } else if one == !other {
            return !self.truth;
        }
        let key = [one.min(other), one.max(other)];
        self.conjunctions.get(&key).copied().unwrap_or_else(|| {
            let gate = self.fresh();
            self.require_any(&[!gate, one]);
            self.require_any(&[!gate, other]);
            self.require_any(&[gate, !one, !other]);
            self.conjunctions.insert(key, gate);
            gate
        })
    }

    pub fn or(&mut self, one: Lit, other: Lit) -> Lit {
        !self.and(!one, !other)
    }

    fn xor(&mut self, one: Lit, other: Lit) -> Lit {
        let key @ [low, high] = [one.min(other), one.max(other)];
        if low.var() == self.truth.var() {
            return if low == self.truth { !high } else { high };
        } else if low.var() == high.var() {
            return if low == high { !self.truth } else { self.truth };
        }
        self.parities.get(&key).copied().unwrap_or_else(|| {
            let gate = self.fresh();
            for clause in [
                [!gate, low, high],
                [!gate, !low, !high],
                [gate, !low, high],
                [gate, low, !high],
            ] {
                self.require_any(&clause);
            }
            self.parities.insert(key, gate);
            gate
        })
    }

    fn majority(&mut self, mut three: [Lit; 3]) -> Lit {
        three.sort_unstable();
        let [a, b, c] = three;
        if a.var() == self.truth.var() {
            return if a == self.truth {
                self.or(b, c)
            } else {
                self.and(b, c)
            };
        } else if a == b || b == c {
            return b;
        } else if a == !b || b == !c {
            return if a == !b { c } else { a };
        }
        self.majorities.get(&three).copied().unwrap_or_else(|| {
            let gate = self.fresh();
            for [one, other] in [[a, b], [a, c], [b, c]] {
                self.require_any(&[!gate, one, other]);
                self.require_any(&[gate, !one, !other]);
            }
            self.majorities.insert(three, gate);
            gate
        })
    }

    fn bit(&self, number: &Number, place: usize) -> Lit {
        number.bits.get(place).copied().unwrap_or(!self.truth)
    }

    pub fn constant(&self, value: u64) -> Option<Number> {
        let places = 0..u64::BITS - value.leading_zeros();
        let bits = places.map(|place| {
            if value >> place & 1 == 1 {
                self.truth
            } else {
                !self.truth
            }
        });
        (value >> WIDEST_NUMBER == 0).then(|| Number {
            bits: bits.collect(),
            most: value,
        })
    }

    pub fn unknown(&mut self, bits: u32) -> Number {
        Number {
            bits: (0..bits).map(|_| self.fresh()).collect(),
            most: (1 << bits) - 1,
        }
    }

    /// Drops the bits that cannot be set, and forbids those past the widest number.
    fn trimmed(&mut self, mut bits: Vec<Lit>, most: u64) -> Number {
        bits.truncate((u64::BITS - most.leading_zeros()) as usize);
        for bit in bits.split_off(bits.len().min(WIDEST_NUMBER as usize)) {
            self.require_any(&[!bit]);
        }
        Number {
            bits,
            most: most.min((1 << WIDEST_NUMBER) - 1),
        }
    }

    pub fn add(&mut self, one: &Number, other: &Number) -> Number {
        let mut bits = Vec::new();
        let mut carry = !self.truth;
        let most = one.most + other.most;
        for place in 0..(u64::BITS - most.leading_zeros()) as usize {
            let a = self.bit(one, place);
            let b = self.bit(other, place);
            let half = self.xor(a, b);
            bits.push(self.xor(half, carry));
            carry = self.majority([a, b, carry]);
        }
        self.trimmed(bits, most)
    }

    pub fn multiply(&mut self, one: &Number, other: &Number) -> Number {
        let (short, long) = if (one.bits.len(), one) <= (other.bits.len(), other) {
            (one, other)
        } else {
            (other, one)
        };
        let mut product = Number::default();
        for (place, &bit) in short.bits.iter().enumerate() {
            let mut bits = vec![!self.truth; place];
            bits.extend(long.bits.iter().map(|&other| self.and(bit, other)));
            let most = if bit == !self.truth {
                0
            } else {
                long.most << place
            };
            let row = self.trimmed(bits, most);
            product = self.add(&product, &row);
        }
        self.trimmed(product.bits, product.most.min(one.most * other.most))
    }

    /// `left ≥ right`, or `left > right`.
    pub fn exceeds(&mut self, left: &Number, right: &Number, strictly: bool) -> Lit {
        let start = if strictly { !self.truth } else { self.truth };
        (0..left.bits.len().max(right.bits.len())).fold(start, |below, place| {
            self.majority([self.bit(left, place), !self.bit(right, place), below])
        })
    }

    pub fn is_positive(&mut self, number: &Number) -> Lit {
        self.exceeds(number, &Number::default(), true)
    }

    /// Whether a solution is found within this many conflicts, and within the budget.
    pub fn solve(&mut self, conflicts: u64, budget: &mut Budget) -> bool {
        budget.spend(GATE_COST * self.gates());
        let mut interval = CONFLICTS_BETWEEN_BUDGET_CHECKS;
        while self.solver.num_conflicts() < conflicts && !budget.is_exhausted() {
            self.solver.cb_mut().0 = interval.min(conflicts - self.solver.num_conflicts());
            let before = self.solver.num_propagations();
            let result = self.solver.solve_limited(&[]);
            budget.spend(PROPAGATION_COST * (self.solver.num_propagations() - before) as usize);
            if result != lbool::UNDEF {
                return result == lbool::TRUE;
            }
            interval += CONFLICTS_BETWEEN_BUDGET_CHECKS;
        }
        false
    }

    /// Its value in the solution.
    pub fn value(&self, number: &Number) -> u64 {
        let bits = number.bits.iter().rev();
        bits.fold(0, |value, &bit| {
            2 * value + u64::from(self.solver.value_lit(bit) == lbool::TRUE)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn circuits_compute_what_numbers_do() {
        for (x, y) in (0..8).flat_map(|x| (0..8).map(move |y| (x, y))) {
            let mut circuit = Circuit::new();
            let [a, b] = [x, y].map(|value| {
                let unknown = circuit.unknown(3);
                let known = circuit.constant(value).unwrap();
                for (left, right) in [(&unknown, &known), (&known, &unknown)] {
                    let holds = circuit.exceeds(left, right, false);
                    circuit.require_any(&[holds]);
                }
                unknown
            });
            let product = circuit.multiply(&a, &b);
            let five = circuit.constant(5).unwrap();
            let scaled = circuit.multiply(&five, &a);
            let sum = circuit.add(&product, &scaled);
            assert!(circuit.solve(100, &mut Budget::unlimited()));
            assert_eq!(circuit.value(&sum), x * y + 5 * x);
        }
    }
}
