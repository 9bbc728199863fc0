//! One file for each algorithm.

mod chart;
mod cyk;
mod earley;
mod head_corner;
mod left_corner;
mod linked_list;
mod ll1;
mod shift_reduce;
mod top_down;

use crate::Algorithm;
use crate::input::Input;
use crate::run::{Outcome, Run};

impl Algorithm {
    pub(crate) fn parse(self, input: Input<'_>, run: &mut Run) -> Outcome {
        match self {
            Self::Earley => earley::parse(input, run),
            Self::Ll1 => ll1::parse(input, run),
            Self::TopDown => top_down::parse(input, run),
            Self::LinkedList => linked_list::parse(input, run),
            Self::ShiftReduce => shift_reduce::parse(input, run),
            Self::LeftCorner => left_corner::parse(input, run),
            Self::HeadCorner(order) => head_corner::parse(input, order, run),
            Self::Chart => chart::parse(input, run),
            Self::Cyk => cyk::parse(input, run),
        }
    }
}
