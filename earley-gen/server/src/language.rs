//! All that a server knows of its language.

use crate::Problem;
use crate::roles::Roles;
use crate::vocabulary::Vocabulary;
use earley_runtime::{Node, Parser};

pub type Check<'g> = Box<dyn Fn(Node<'_>) -> Vec<Problem> + 'g>;

pub struct Language<'g> {
    pub parser: Parser<'g>,
    pub vocabulary: Vocabulary,
    pub roles: Roles,
    pub checks: Vec<Check<'g>>,
}

impl<'g> Language<'g> {
    pub fn new(parser: Parser<'g>) -> Self {
        Self { parser, vocabulary: Vocabulary::new(parser), roles: Roles::default(), checks: Vec::new() }
    }
}
