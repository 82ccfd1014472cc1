//! Why a certificate is not certified.

use std::fmt;

use meander_schema::ReadError;

/// The element at fault, the condition that it breaks and the offending terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub(crate) reason: String,
    pub(crate) unsupported: bool,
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

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.reason)
    }
}

impl std::error::Error for Refusal {}

impl From<ReadError> for Refusal {
    fn from(error: ReadError) -> Refusal {
        let (line, column, cause) = (error.line(), error.column(), error.cause());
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

/// Rejects the certificate with a formatted reason.
macro_rules! reject {
    ($($reason:tt)*) => {
        return Err($crate::Refusal {
            reason: format!($($reason)*),
            unsupported: false,
        })
    };
}

/// Rejects the certificate unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($reason:tt)*) => {
        if !$condition {
            $crate::refusal::reject!($($reason)*);
        }
    };
}

pub(crate) use {ensure, reject};
