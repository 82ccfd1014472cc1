//! Writes a story as text or as a page. Nothing here knows about proofs.

mod boxes;
pub mod escape;
mod graph;
pub mod html;
mod plot;
pub mod text;
