//! Why a certificate is not certified.
//!
//! A check that fails names a [`Reason`]. On the way out, [`within`] adds each element around the
//! fault, as in `kind 2: node 3: the step yields a, not b`.

mod fault;
mod reason;

use meander_schema::ReadError;

pub(crate) use fault::Fault;
pub(crate) use reason::Reason;

/// The element at fault, the condition that it breaks and the offending terms.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
pub struct Refusal {
    reason: String,
    unsupported: bool,
}

/// Under this name, cargo-mutants replaces each check by `Ok`, the mutant that matters most.
pub(crate) type Result<T = ()> = std::result::Result<T, Refusal>;

impl Refusal {
    /// Whether the certificate was not judged: its version or rule is unknown, or it is past a
    /// limit. Otherwise it is wrong.
    pub fn is_unsupported(&self) -> bool {
        self.unsupported
    }
}

impl From<Reason<'_>> for Refusal {
    fn from(reason: Reason<'_>) -> Refusal {
        Refusal {
            reason: reason.to_string(),
            unsupported: matches!(reason, Reason::Limit(_)),
        }
    }
}

impl From<Fault<'_>> for Refusal {
    fn from(fault: Fault<'_>) -> Refusal {
        Refusal {
            reason: fault.to_string(),
            unsupported: false,
        }
    }
}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Refusal {
        let line = error.line();
        let column = error.column();
        let cause = error.cause();
        Refusal {
            reason: format!("line {line}, column {column}: {cause}"),
            unsupported: error.is_unsupported(),
        }
    }
}

/// Names the element, such as kind 2, in whose check a refusal arose.
pub(crate) fn within<T>(element: &str, index: usize, result: Result<T>) -> Result<T> {
    result.map_err(|mut refusal| {
        refusal.reason = format!("{element} {}: {}", index + 1, refusal.reason);
        refusal
    })
}

/// The same for an element that has no number.
pub(crate) fn inside<T>(element: &str, result: Result<T>) -> Result<T> {
    result.map_err(|mut refusal| {
        refusal.reason = format!("{element}: {}", refusal.reason);
        refusal
    })
}

/// Rejects the certificate, for a reason of any type that converts into a [`Refusal`].
macro_rules! reject {
    ($reason:expr) => {
        return Err($crate::Refusal::from($reason))
    };
}

/// Rejects the certificate unless the condition holds. Only then is the reason built.
macro_rules! ensure {
    ($condition:expr, $reason:expr) => {
        if !$condition {
            $crate::refusal::reject!($reason);
        }
    };
}

pub(crate) use {ensure, reject};
