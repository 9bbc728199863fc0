//! Readers for the notations in which grammars are published, and the way back to text.
//!
//! Each reader gives a [`syntax::File`] whose spans point into the original and whose names are the original's.
//! `settle` then does what depends on the options.

mod abnf;
mod char_set;
pub mod convert;
mod ebnf;
mod lexemes;
mod merge;
mod nltk;
mod rules;
mod settle;
mod yacc;

use crate::diagnostic::Faults;
use crate::grammar::Options;
use crate::syntax::Terminal;
use crate::{notation, source, syntax};
pub use char_set::CharSet;
pub use convert::print;
pub use settle::settle;
use std::path::Path;

/// A notation for grammars. `FromStr` takes its name, or one of its extensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// This project's own, in `.earley` files and those of any unknown extension.
    Earley,
    /// ABNF, as in RFC 5234 and RFC 7405: `.abnf`.
    Abnf,
    /// The EBNF of W3C recommendations, and plain BNF: `.ebnf`, `.bnf`.
    Ebnf,
    /// Yacc and Bison: `.y`, `.yy`, `.ypp`, `.yxx`, `.y++`.
    Yacc,
    /// NLTK's context-free grammars: `.cfg`, `.pcfg`.
    Nltk,
}

impl Notation {
    #[doc(hidden)]
    pub fn of_file(path: &Path) -> Self {
        path.extension().and_then(|extension| extension.to_str()?.parse().ok()).unwrap_or(Self::Earley)
    }

    /// On failure gives the text up to the fault, and the encoding that it is not valid in.
    #[doc(hidden)]
    pub fn decode(self, bytes: &[u8]) -> Result<String, (String, &'static str)> {
        let outcome = source::decode(bytes);
        let may_be_latin1 = match self {
            // Yacc reads bytes, and only comments and code are likely to hold any but ASCII.
            Self::Yacc => true,
            // With some UTF-8 in it, it is a damaged file of UTF-8.
            Self::Abnf | Self::Nltk => bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()),
            _ => false,
        };
        if !may_be_latin1 || !matches!(outcome, Err((_, "UTF-8"))) {
            return outcome;
        }
        let chunks = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).utf8_chunks();
        Ok(chunks
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| byte.into())))
            .collect())
    }

    #[doc(hidden)]
    pub fn read(self, text: &str, faults: &mut Faults) -> syntax::File {
        match self {
            Self::Earley => notation::read(text, faults),
            Self::Abnf => abnf::read(text, faults),
            Self::Ebnf => ebnf::read(text, faults),
            Self::Yacc => yacc::read(text, faults),
            Self::Nltk => nltk::read(text, faults),
        }
    }

    /// A grammar that has no errors, in the project's own notation.
    #[doc(hidden)]
    pub fn convert(self, text: &str, options: &Options) -> String {
        let Options { starts, skips, ignores_case, engine, .. } = options;
        if self == Self::Earley && starts.is_empty() && skips.is_empty() && !ignores_case && engine.is_none()
        {
            return text.to_owned();
        }
        let faults = &mut Faults::default();
        let mut file = self.read(text, faults);
        settle(&mut file, options, faults);
        convert::print(&file, options)
    }
}

impl std::str::FromStr for Notation {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name.to_ascii_lowercase().as_str() {
            "earley" => Ok(Self::Earley),
            "abnf" => Ok(Self::Abnf),
            "ebnf" | "bnf" => Ok(Self::Ebnf),
            "yacc" | "bison" | "y" | "yy" | "ypp" | "yxx" | "y++" => Ok(Self::Yacc),
            "nltk" | "cfg" | "pcfg" => Ok(Self::Nltk),
            _ => Err("the notations are `earley`, `abnf`, `ebnf`, `yacc` and `nltk`".into()),
        }
    }
}

/// The pattern that skips white space. Where a token starts with some, a run of it must not outgrow that token.
pub fn spaces_between<'t>(mut terminals: impl Iterator<Item = &'t Terminal>) -> &'static str {
    let is_blank = |terminal: &Terminal| matches!(terminal, Terminal::Literal(text, _) if text.starts_with(char::is_whitespace));
    if terminals.any(is_blank) { r"\s" } else { r"\s+" }
}
