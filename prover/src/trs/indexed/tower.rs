//! Operations on indexed terms.
//!
//! A *tower* `Cᵉ[t]` is a context C, repeated e times around a base t. Terms are kept in the
//! checker's standard form, with the constant part of e spelt out above the power: `sⁿ⁺²(0)` is
//! `s(s(sⁿ(0)))`. So equal terms compare equal, and a rule can match the symbols on top.

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed, Instance};
use meander_schema::limits::TERM_DEPTH;
use meander_schema::{Name, Position};
use num_traits::ToPrimitive;

use super::algebra::{Algebra, Exponents, number};

/// A repeated context has its holes at most this deep.
const DEEPEST_CONTEXT: usize = 3;
/// The subterms at one depth that are tried as the hole of a context.
const HOLES_PER_DEPTH: usize = 4;
/// No larger term is built. A list as deep as the checker allows still fits.
const LARGEST_TERM: usize = 2 * TERM_DEPTH;

#[derive(Clone)]
pub struct Tower {
    pub context: Indexed,
    pub height: Expression,
    pub base: Indexed,
}

pub fn variable(name: &Name) -> Indexed {
    Indexed::new(Head::Variable(name.clone()), Vec::new())
}

pub fn with_args(term: &Indexed, args: Vec<Indexed>) -> Indexed {
    Indexed::new(term.head().clone(), args)
}

pub fn has_power(term: &Indexed) -> bool {
    matches!(term.head(), Head::Power(_)) || term.args().iter().any(has_power)
}

/// The term, unless it is too large or too deep.
pub fn within_limits(term: Indexed) -> Option<Indexed> {
    (term.size() <= LARGEST_TERM && term.depth() <= TERM_DEPTH).then_some(term)
}

/// The term with `new` for every occurrence of `old` outside powers.
fn exchanged(term: &Indexed, old: &Indexed, new: &Indexed) -> Indexed {
    match term.symbol() {
        _ if term == old => new.clone(),
        Some(_) if term.size() > old.size() => with_args(
            term,
            term.args()
                .iter()
                .map(|arg| exchanged(arg, old, new))
                .collect(),
        ),
        _ => term.clone(),
    }
}

fn hole() -> Indexed {
    Indexed::new(Head::Hole, Vec::new())
}

/// `t`, if the term is `C[t]`.
fn inside<'a>(context: &Indexed, term: &'a Indexed) -> Option<&'a Indexed> {
    if *context.head() == Head::Hole {
        return Some(term);
    }
    if context.symbol() != term.symbol() {
        return None;
    }
    let mut found: Option<&Indexed> = None;
    for (part, arg) in context.args().iter().zip(term.args()) {
        let fits = match part.holes() {
            0 => part == arg,
            _ => inside(part, arg).is_some_and(|inner| *found.get_or_insert(inner) == inner),
        };
        if !fits {
            return None;
        }
    }
    found
}

impl Tower {
    /// Splits the term into as many copies of the context as possible, and a base.
    pub fn of(context: &Indexed, term: &Indexed) -> Tower {
        let mut levels = 0;
        let mut height = Expression::default();
        let mut base = term;
        loop {
            if let Some(inner) = inside(context, base) {
                levels += 1;
                base = inner;
            } else if let (Head::Power(more), [inner, own]) = (base.head(), base.args())
                && own == context
            {
                height = height.plus(more);
                base = inner;
            } else {
                return Tower {
                    context: context.clone(),
                    height: height.plus(&number(levels)),
                    base: base.clone(),
                };
            }
        }
    }

    /// Reads the term as a tower whose height has a parameter.
    pub fn symbolic(term: &Indexed) -> Option<Tower> {
        let mut contexts = term
            .parts()
            .filter(|part| matches!(part.head(), Head::Power(_)));
        contexts.find_map(|power| {
            Some(Tower::of(&power.args()[1], term))
                .filter(|tower| tower.height.parameters().next().is_some())
        })
    }

    /// The towers that a term without powers can be read as, those with flat contexts first.
    pub fn readings(term: &Indexed) -> Vec<Tower> {
        let mut towers: Vec<Tower> = Vec::new();
        let mut level = vec![term];
        for _ in 0..DEEPEST_CONTEXT {
            level = level
                .iter()
                .flat_map(|part| part.args().iter().rev())
                .filter(|part| 2 * part.depth() + 2 >= term.depth())
                .take(HOLES_PER_DEPTH)
                .collect();
            towers.extend(
                level
                    .iter()
                    .map(|inner| Tower::of(&exchanged(term, inner, &hole()), term)),
            );
        }
        towers
    }

    /// Builds the term in standard form, unless it is too large.
    pub fn term(&self) -> Option<Indexed> {
        let Tower {
            height,
            mut base,
            context,
        } = Tower::of(&self.context, &self.base);
        let height = height.plus(&self.height);
        if !height.without_constant().is_zero() {
            base = Indexed::new(
                Head::Power(height.without_constant()),
                vec![base, context.clone()],
            );
        }
        (0..height.constant().to_usize()?).try_fold(base, |term, _| {
            within_limits(exchanged(&context, &hole(), &term))
        })
    }
}

/// Applies a substitution. `None` if an exponent is no expression, or the term too large.
pub fn instantiated(term: &Indexed, instance: &Instance) -> Option<Indexed> {
    let args = term
        .args()
        .iter()
        .map(|arg| instantiated(arg, instance))
        .collect::<Option<Vec<Indexed>>>()?;
    match (term.head(), &args[..]) {
        (Head::Variable(name), _) => Some(instance.terms.get(name).unwrap_or(term).clone()),
        (Head::Power(height), [base, context]) => Tower {
            context: context.clone(),
            height: height.at(&instance.exponents)?,
            base: base.clone(),
        }
        .term(),
        (_, []) => Some(term.clone()),
        _ => within_limits(with_args(term, args)),
    }
}

/// Substitutes for parameters only.
pub fn with_exponents(term: &Indexed, exponents: &Exponents) -> Option<Indexed> {
    let instance = Instance {
        exponents: exponents.clone(),
        ..Instance::default()
    };
    instantiated(term, &instance)
}

pub fn at<'a>(term: &'a Indexed, position: &Position) -> &'a Indexed {
    position
        .0
        .iter()
        .fold(term, |term, &index| &term.args()[index])
}

/// `term[new]` at a plain position, in standard form.
pub fn replaced(term: &Indexed, path: &[usize], new: &Indexed) -> Option<Indexed> {
    let Some((&index, rest)) = path.split_first() else {
        return Some(new.clone());
    };
    let mut args = term.args().to_vec();
    args[index] = replaced(&args[index], rest, new)?;
    match term.head() {
        Head::Power(height) => Tower {
            context: args.pop()?,
            height: height.clone(),
            base: args.pop()?,
        }
        .term(),
        _ => within_limits(with_args(term, args)),
    }
}

/// The plain positions of the subterms that are `wanted`, inner ones first, from left to right.
pub fn plain_positions(term: &Indexed, wanted: &impl Fn(&Indexed) -> bool) -> Vec<Position> {
    fn visit(
        term: &Indexed,
        wanted: &impl Fn(&Indexed) -> bool,
        path: &mut Vec<usize>,
        found: &mut Vec<Position>,
    ) {
        let entered = match term.head() {
            Head::Power(_) => usize::from(term.args()[1].holes() == 1),
            _ => term.args().len(),
        };
        for (index, arg) in term.args()[..entered].iter().enumerate() {
            path.push(index);
            visit(arg, wanted, path, found);
            path.pop();
        }
        if wanted(term) {
            found.push(Position(path.clone()));
        }
    }
    let mut found: Vec<Position> = Vec::new();
    visit(term, wanted, &mut Vec::new(), &mut found);
    found
}

/// The parameters of a term, sorted.
pub fn parameters(term: &Indexed) -> Vec<Name> {
    let heights = term.parts().filter_map(|part| match part.head() {
        Head::Power(height) => Some(height),
        _ => None,
    });
    let names = heights.flat_map(Algebra::parameters);
    names.sorted().dedup().cloned().collect()
}
