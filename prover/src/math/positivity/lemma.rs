//! Derivations, as sums of products that are plainly at least 0.
//!
//! A polynomial is *evident* if it is a constant of at least 0, or a positive multiple of a hypothesis
//! or of a rounded earlier lemma, plus such a constant. After a negative constant, everything is.

use rustc_hash::FxHashSet;

use crate::math::fraction::Fraction;
use crate::math::polynomial::Polynomial;

/// `factor · hypotheses · square²`. The factor is at least 0, and the hypotheses are evident.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Product {
    pub factor: Fraction,
    pub hypotheses: Vec<Polynomial>,
    pub square: Option<Polynomial>,
}

impl Product {
    pub fn new(factor: Fraction, hypotheses: impl IntoIterator<Item = Polynomial>) -> Product {
        Product {
            factor,
            hypotheses: hypotheses.into_iter().collect(),
            square: None,
        }
    }

    pub fn of(hypothesis: Polynomial) -> Product {
        Product::new(Fraction::ONE, [hypothesis])
    }

    pub(super) fn square(root: Polynomial) -> Product {
        Product {
            square: Some(root),
            ..Product::new(Fraction::ONE, [])
        }
    }

    /// Products with the sum `multiplier · p`, where both `p` and `-p` are evident.
    pub(super) fn multiple(multiplier: &Polynomial, p: &Polynomial) -> Vec<Product> {
        let signed = |sign: i64| p.scaled(&sign.into());
        match multiplier.as_constant() {
            Some(factor) if factor.is_zero() => Vec::new(),
            Some(factor) => vec![Product::new(factor.abs(), [signed(factor.sign())])],
            // 4·q = (q + 1)² - (q - 1)².
            None => Vec::from([1, -1].map(|sign| Product {
                factor: Fraction::from(4).inverse(),
                hypotheses: vec![signed(sign)],
                square: Some(multiplier.plus(sign)),
            })),
        }
    }

    fn value(&self) -> Polynomial {
        let factors = self.hypotheses.iter().chain(&self.square);
        let product: Polynomial = factors.chain(&self.square).product();
        product.scaled(&self.factor)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Lemma(pub Vec<Product>);

impl Lemma {
    pub fn conclusion(&self) -> Polynomial {
        self.0.iter().map(Product::value).sum()
    }

    pub fn mapped(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Lemma {
        let mapped = |product: &Product| Product {
            factor: product.factor.clone(),
            hypotheses: product.hypotheses.iter().map(&change).collect(),
            square: product.square.as_ref().map(&change),
        };
        Lemma(self.0.iter().map(mapped).collect())
    }
}

/// Takes down lemmas, if they are wanted. A search only asks what holds.
pub(super) struct Log(Option<Vec<Lemma>>);

impl Log {
    pub fn on() -> Log {
        Log(Some(Vec::new()))
    }

    pub fn off() -> Log {
        Log(None)
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    pub fn add(&mut self, products: impl FnOnce() -> Vec<Product>) {
        if let Some(lemmas) = &mut self.0 {
            lemmas.push(Lemma(products()));
        }
    }

    /// The lemmas that may be needed to make the goal evident.
    pub fn towards(self, goal: &Polynomial) -> Vec<Lemma> {
        let is_trivial = |p: &Polynomial| p.as_constant().is_some_and(|it| !it.is_negative());
        let mut wanted = FxHashSet::from_iter([goal.form()]);
        let mut needed: Vec<Lemma> = Vec::new();
        for lemma in self.0.into_iter().flatten().rev() {
            let conclusion = lemma.conclusion();
            if !is_trivial(&conclusion) && wanted.contains(&conclusion.form()) {
                let used = lemma.0.iter().flat_map(|product| &product.hypotheses);
                wanted.extend(used.filter(|it| !is_trivial(it)).map(Polynomial::form));
                needed.push(lemma);
            }
        }
        needed.reverse();
        needed
    }
}
