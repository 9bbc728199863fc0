//! Which notation a grammar is written in.

use crate::diagnostic::Faults;
use crate::grammar::Options;
use crate::{notation, source, syntax};
use std::path::Path;

/// A notation for grammars. `FromStr` takes its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// This project's own, in `.earley` files.
    Earley,
}

impl Notation {
    pub(crate) fn of_file(_path: &Path) -> Self {
        Self::Earley
    }

    /// On failure gives the text up to the fault, and the encoding that it is not valid in.
    pub(crate) fn decode(self, bytes: &[u8]) -> Result<String, (String, &'static str)> {
        source::decode(bytes)
    }

    pub(crate) fn read(self, text: &str, faults: &mut Faults) -> syntax::File {
        notation::read(text, faults)
    }

    /// A grammar that has no errors, in the project's own notation.
    pub(crate) fn convert(self, text: &str, _options: &Options) -> String {
        text.to_owned()
    }
}

impl std::str::FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if name == "earley" { Ok(Self::Earley) } else { Err("the only notation is `earley`".into()) }
    }
}
