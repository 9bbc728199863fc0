//! How many trees an intersection has.

use super::product::{Product, ROOT};
use crate::derivation::{Lists, TooLarge};
use num_bigint::BigUint;
use std::fmt;

/// A few rules that each square the count of the next would fill any memory.
const MOST_BITS: usize = 1 << 20;

/// A number of trees, of any size. `Display` gives it in decimal, or `infinite`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count(Option<BigUint>);

impl Count {
    /// Whether there are endlessly many sentences, or one with endlessly many readings.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

pub(super) fn trees(product: &Product) -> Result<Count, TooLarge> {
    let uses = Lists::by_part(product.nodes.len(), &product.links);
    let mut uses: Vec<usize> = (0..product.nodes.len() as u32).map(|node| uses.of(node).len()).collect();
    let Some(order) = parents_first(product, uses.clone()) else { return Ok(Count(None)) };
    let (mut counts, one) = (vec![BigUint::ZERO; order.len()], BigUint::from(1_u8));
    for &node in order.iter().rev() {
        let mut sum = BigUint::ZERO;
        for link in product.links_of(node) {
            let [left, right] = link.parts.map(|it| it.as_node().map_or(&one, |part| &counts[part as usize]));
            sum += left * right;
            // Kept to the end, the counts along a long pattern would take quadratic memory.
            for part in link.nodes().map(|part| part as usize) {
                uses[part] -= 1;
                if uses[part] == 0 {
                    counts[part] = BigUint::ZERO;
                }
            }
        }
        if sum.bits() > MOST_BITS as u64 {
            return Err(TooLarge("the number of bits in the count", MOST_BITS));
        }
        counts[node as usize] = sum;
    }
    Ok(Count(Some(counts.swap_remove(ROOT as usize))))
}

/// `None` if there is a cycle.
fn parents_first(product: &Product, mut uses: Vec<usize>) -> Option<Vec<u32>> {
    let (mut order, mut pending) = (Vec::new(), vec![ROOT]);
    while let Some(node) = pending.pop() {
        order.push(node);
        for part in product.links_of(node).flat_map(|link| link.nodes()) {
            uses[part as usize] -= 1;
            pending.extend((uses[part as usize] == 0).then_some(part));
        }
    }
    (order.len() == uses.len()).then_some(order)
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(out),
            None => out.write_str("infinite"),
        }
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
