//! Counts the readings of a forest. Counts outgrow every integer type, and `num-bigint` would be the runtime's only
//! required dependency, so the little arithmetic that they need is here.

use super::graph::{Graph, Reference};
use crate::base::ids::Id;
use alloc::{vec, vec::Vec};
use core::fmt;

/// A number of readings, of any size. `Display` gives it in decimal, or `infinite`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count {
    /// The digits in base 2⁶⁴, the least significant first, without leading zeros. `None` is infinite.
    limbs: Option<Vec<u64>>,
}

impl Count {
    /// For `earley-tools`.
    #[doc(hidden)]
    pub fn __from_limbs(limbs: Option<Vec<u64>>) -> Self {
        Self { limbs }
    }

    /// Whether there are endlessly many.
    pub fn is_infinite(&self) -> bool {
        self.limbs.is_none()
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.limbs.as_deref()? {
            [] => Some(0),
            [count] => Some(*count),
            _ => None,
        }
    }
}

impl Graph {
    pub(super) fn count(&self) -> Count {
        if self.has_cycle {
            return Count { limbs: None };
        }
        // A count is freed after its last use, or a long list of ambiguous items would take quadratic memory.
        let mut uses = vec![0_u32; self.size().nodes];
        for &node in &self.order {
            self.parts_of(node).for_each(|part| uses[part.index()] += 1);
        }
        // An empty list stands for one, the most common count.
        let mut counts = vec![Vec::<u64>::new(); self.size().nodes];
        let mut sum = Vec::new();
        for &node in self.order.iter().filter(|&&node| !self.is_token(node)) {
            sum.clear();
            for (_, link) in self.links_of(node) {
                let count_of = |part: Reference| match counts.get(part.node().index()) {
                    Some(count) if !count.is_empty() => &count[..],
                    _ => &[1],
                };
                add_product(&mut sum, count_of(link.left), count_of(link.right));
                for part in link.parts() {
                    uses[part.index()] -= 1;
                    if uses[part.index()] == 0 {
                        counts[part.index()] = Vec::new();
                    }
                }
            }
            if sum != [1] {
                counts[node.index()] = sum.clone();
            }
        }
        Count { limbs: Some(sum) }
    }
}

fn add_product(sum: &mut Vec<u64>, left: &[u64], right: &[u64]) {
    let (short, long) = if left.len() < right.len() { (left, right) } else { (right, left) };
    sum.resize(sum.len().max(short.len() + long.len()) + 1, 0);
    for (shift, &factor) in short.iter().enumerate() {
        let mut carry = 0_u128;
        for (index, limb) in sum[shift..].iter_mut().enumerate() {
            match long.get(index) {
                Some(&other) => carry += u128::from(factor) * u128::from(other),
                None if carry == 0 => break,
                None => {}
            }
            carry += u128::from(*limb);
            (*limb, carry) = (carry as u64, carry >> 64);
        }
    }
    trim(sum);
}

fn trim(limbs: &mut Vec<u64>) {
    while limbs.last() == Some(&0) {
        limbs.pop();
    }
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BASE: u128 = 10_u128.pow(19);
        let Some(mut limbs) = self.limbs.clone() else { return out.write_str("infinite") };
        let mut groups = Vec::new();
        while !limbs.is_empty() {
            let mut rest = 0;
            for limb in limbs.iter_mut().rev() {
                let value = rest << 64 | u128::from(*limb);
                (*limb, rest) = ((value / BASE) as u64, value % BASE);
            }
            groups.push(rest as u64);
            trim(&mut limbs);
        }
        write!(out, "{}", groups.pop().unwrap_or(0))?;
        while let Some(group) = groups.pop() {
            write!(out, "{group:019}")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
