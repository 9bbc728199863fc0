//! How many trees an intersection has.

use super::product::{Product, ROOT};
use earley_gen_core::limits::{self, Passed};
use earley_runtime::forest::Count;
use num_bigint::BigUint;

/// A few rules that each square the count of the next would fill any memory.
const MOST_BITS: usize = 1 << 20;

pub(super) fn trees(product: &Product) -> Result<Count, Passed> {
    let mut uses = product.uses();
    let Some(order) = parents_first(product, uses.clone()) else { return Ok(Count::__from_limbs(None)) };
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
        limits::check("the number of bits in the count", sum.bits() as usize, MOST_BITS)?;
        counts[node as usize] = sum;
    }
    Ok(Count::__from_limbs(Some(counts[ROOT as usize].to_u64_digits())))
}

/// `None` if there is a cycle.
fn parents_first(product: &Product, mut uses: Vec<u32>) -> Option<Vec<u32>> {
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
