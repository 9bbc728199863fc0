//! Ids and small containers, which know nothing of parsing.

#[doc(hidden)]
pub mod bits;
#[doc(hidden)]
pub(crate) mod characters;
pub(crate) mod ids;
pub(crate) mod lists;
pub(crate) mod pair_map;
pub(crate) mod pairs;
#[doc(hidden)]
pub(crate) mod search;
#[doc(hidden)]
pub(crate) mod stacks;
