//! The certificates that the tests make, saved so that both checkers can be compared on them.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

/// Larger ones only test the limit on size.
const MOST_BYTES: usize = 32 << 20;

/// Where certificates are saved, if anywhere.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("MEANDER_SAVED_CERTIFICATES").map(PathBuf::from)
}

pub fn save(bytes: &[u8]) {
    if let Some(folder) = folder().filter(|_| bytes.len() <= MOST_BYTES) {
        save_in(&folder, bytes);
    }
}

/// A file is named by its content, so a certificate that comes twice is saved once.
pub fn save_in(folder: &Path, bytes: &[u8]) {
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    let path = folder.join(format!("{:016x}.xml", hasher.finish()));
    if !path.exists() {
        std::fs::write(path, bytes).unwrap();
    }
}
