//! Bounds on a picture's size. `docs/limits.md` lists them.

use super::Error;

#[derive(Clone, Copy)]
pub struct Limit(&'static str, usize);

pub const GRAMMAR_ITEMS: Limit = Limit("items in the rules that are drawn", 200_000);
pub const STATES: Limit = Limit("states in a transition diagram", 300);
pub const ARROWS: Limit = Limit("arrows in a transition diagram", 1_000);
pub const TREE_BOXES: Limit = Limit("nodes and tokens in a picture of trees", 100_000);
pub const FOREST_BOXES: Limit = Limit("nodes and choices in a picture of a forest", 10_000);
pub const WAYPOINTS: Limit = Limit("rows that the lines of a picture pass", 200_000);

impl Limit {
    pub fn check(self, count: usize) -> Result<(), Error> {
        if count > self.1 { Err(self.passed()) } else { Ok(()) }
    }

    pub fn passed(self) -> Error {
        Error::Limit { what: self.0, limit: self.1 }
    }
}
