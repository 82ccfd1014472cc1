//! First-order terms, positions and substitutions, as data.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::limits::{NAME_BYTES, TERM_DEPTH, TERM_SIZE};

/// The name of a variable or function symbol. A symbol is a name together with an arity.
pub type Name = Arc<str>;

/// Variables and what replaces them; the identity elsewhere.
pub type Substitution = BTreeMap<Name, Term>;

/// An immutable term. Cloning shares it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(Arc<Node>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Node {
    size: u32,
    depth: u16,
    is_var: bool,
    name: Name,
    args: Box<[Term]>,
    spelling: Spelling,
}

/// How a constant prints. It is no part of what the term is, so all spellings are equal.
#[derive(Debug, Default)]
struct Spelling {
    /// Whether a variable of the same file has its name, so that it prints as `x()`.
    has_namesake: bool,
}

impl PartialEq for Spelling {
    fn eq(&self, _: &Spelling) -> bool {
        true
    }
}

impl Eq for Spelling {}

impl PartialOrd for Spelling {
    fn partial_cmp(&self, other: &Spelling) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Spelling {
    fn cmp(&self, _: &Spelling) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for Spelling {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Term {
    fn leaf(name: Name, is_var: bool, has_namesake: bool) -> Term {
        Term(Arc::new(Node {
            size: 1,
            depth: 1,
            is_var,
            name,
            args: Box::new([]),
            spelling: Spelling { has_namesake },
        }))
    }

    pub fn var(name: Name) -> Term {
        Term::leaf(name, true, false)
    }

    pub fn app(name: Name, args: Vec<Term>) -> Term {
        let size = args
            .iter()
            .fold(1u32, |sum, arg| sum.saturating_add(arg.0.size));
        let below = args.iter().map(|arg| arg.0.depth).max().unwrap_or(0);
        let depth = below.saturating_add(1);
        Term(Arc::new(Node {
            size,
            depth,
            is_var: false,
            name,
            args: args.into(),
            spelling: Spelling::default(),
        }))
    }

    pub fn is_var(&self) -> bool {
        self.0.is_var
    }

    /// The name of the variable or of the head symbol.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    /// The number of positions, saturating.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The length of the longest branch, saturating.
    pub fn depth(&self) -> usize {
        self.0.depth.into()
    }

    /// The term and all its subterms, in preorder.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending: Vec<&Term> = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.args().iter().rev());
            Some(next)
        })
    }

    /// The variables from left to right, each as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = &Name> {
        self.subterms().filter(|term| term.is_var()).map(Term::name)
    }

    /// Writes the term, leaving out what follows its first `room` symbols.
    fn write(&self, out: &mut fmt::Formatter<'_>, room: &mut usize) -> fmt::Result {
        *room = room.saturating_sub(1);
        write_name(self.name(), out)?;
        if self.0.spelling.has_namesake {
            out.write_str("()")?;
        }
        for (index, arg) in self.args().iter().enumerate() {
            out.write_str(if index == 0 { "(" } else { "," })?;
            if *room == 0 {
                out.write_str("…")?;
                break;
            }
            arg.write(out, room)?;
        }
        out.write_str(if self.args().is_empty() { "" } else { ")" })
    }
}

/// Quotes a name that would be misread, and keeps it on one line.
fn write_name(name: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let awkward = |c: char| crate::text::is_hidden(c) || " (),[]⟨⟩".contains(c);
    if name.is_empty() || name.contains(awkward) {
        write!(out, "|{}|", crate::text::one_line(name))
    } else {
        out.write_str(name)
    }
}

/// Prints `f(x,a)`, cut short after 200 symbols; `{:#}` prints it whole.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(out, &mut if out.alternate() { usize::MAX } else { 200 })
    }
}

/// Prints a substitution as `[x/s(x), y/a]`.
pub struct Substituted<'a>(pub &'a Substitution);

impl fmt::Display for Substituted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |(name, term): (&Name, &Term)| format!("{}/{term}", Term::var(name.clone()));
        write!(
            out,
            "[{}]",
            self.0.iter().map(entry).collect::<Vec<String>>().join(", ")
        )
    }
}

/// A path from the root of a term. Arguments count from 0 here, and from 1 in files and messages.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub Vec<usize>);

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<String> = self.0.iter().map(|step| (step + 1).to_string()).collect();
        out.write_str(&if steps.is_empty() {
            "ε".to_owned()
        } else {
            steps.join(".")
        })
    }
}

/// Builds the terms of one file, sharing names and leaves, within the limits.
#[derive(Default)]
pub(crate) struct TermPool {
    names: HashSet<Name>,
    leaves: [HashMap<Name, Term>; 2],
}

impl TermPool {
    pub fn name(&mut self, name: &str) -> Name {
        if let Some(known) = self.names.get(name) {
            return known.clone();
        }
        let name: Name = name.into();
        self.names.insert(name.clone());
        name
    }

    pub fn leaf(&mut self, name: &str, is_var: bool) -> Term {
        if let Some(known) = self.leaves[usize::from(is_var)].get(name) {
            return known.clone();
        }
        let name = self.name(name);
        let leaf = Term::leaf(name.clone(), is_var, false);
        self.leaves[usize::from(is_var)].insert(name, leaf.clone());
        leaf
    }

    /// A pool for reading the file again, if a constant and a variable in it would print alike.
    pub fn with_namesakes_marked(&self) -> Option<TermPool> {
        let [constants, variables] = &self.leaves;
        let shared = constants
            .keys()
            .filter(|name| variables.contains_key(*name));
        let marked: HashMap<Name, Term> = shared
            .map(|name| (name.clone(), Term::leaf(name.clone(), false, true)))
            .collect();
        (!marked.is_empty()).then(|| TermPool {
            names: HashSet::new(),
            leaves: [marked, HashMap::new()],
        })
    }

    /// Fails with the limit that the term exceeds.
    pub fn app(&mut self, name: &str, args: Vec<Term>) -> Result<Term, String> {
        if args.is_empty() {
            return Ok(self.leaf(name, false));
        }
        let term = Term::app(self.name(name), args);
        if term.size() > TERM_SIZE {
            return Err(format!(
                "this term exceeds the size limit of {TERM_SIZE} symbols"
            ));
        }
        Ok(term)
    }

    pub fn admit_name(name: &str) -> Result<(), String> {
        if name.len() > NAME_BYTES {
            return Err(format!("this name exceeds the limit of {NAME_BYTES} bytes"));
        }
        Ok(())
    }

    /// Readers call this before they descend, so that their recursion is bounded.
    pub fn admit_depth(depth: usize) -> Result<(), String> {
        if depth > TERM_DEPTH {
            return Err(format!("this term exceeds the depth limit of {TERM_DEPTH}"));
        }
        Ok(())
    }
}
