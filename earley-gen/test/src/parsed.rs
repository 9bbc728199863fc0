//! What a parser makes of a test's text.

use crate::file::Test;
use crate::options::Mode;
use earley_runtime::{Error, Forest, Parser, Recovered, Scanner, Tree};

pub enum Parsed<'a> {
    /// Only recovery gives errors with a tree.
    Tree(Tree<'a>, Vec<Error>),
    Forest(Forest<'a>),
    Rejected(Error),
}

impl<'a> Parsed<'a> {
    pub fn new(parser: Parser<'a>, test: &'a Test) -> Self {
        let text = &test.text;
        let parsed = match test.options.mode {
            Mode::Parse => parser.parse(text).map(Self::whole),
            Mode::Recover(how) => parser.recovery(how).recover(text).map(Self::mended),
            Mode::Forest => parser.forest(text).map(Self::Forest),
        };
        parsed.unwrap_or_else(Self::Rejected)
    }

    pub(crate) fn scanned(parser: Parser<'a>, test: &'a Test, scanner: &mut impl Scanner) -> Self {
        let text = &test.text;
        let parsed = match test.options.mode {
            Mode::Parse => parser.parse_scanned(text, scanner).map(Self::whole),
            Mode::Recover(how) => parser.recovery(how).recover_scanned(text, scanner).map(Self::mended),
            Mode::Forest => parser.forest_scanned(text, scanner).map(Self::Forest),
        };
        parsed.unwrap_or_else(Self::Rejected)
    }

    fn whole(tree: Tree<'a>) -> Self {
        Self::Tree(tree, Vec::new())
    }

    fn mended(recovered: Recovered<'a>) -> Self {
        let (tree, errors) = recovered.into_parts();
        Self::Tree(tree, errors)
    }

    pub(crate) fn errors(&self) -> &[Error] {
        match self {
            Self::Tree(_, errors) => errors,
            Self::Forest(_) => &[],
            Self::Rejected(error) => std::slice::from_ref(error),
        }
    }
}
