//! Readers for the notations in which grammars are published, and the printer of the `.earley` notation.
//!
//! Each reader gives a [`syntax::File`] with the spans and names of the original. `finish` then does the part
//! that depends on the options.

mod abnf;
pub mod antlr;
mod char_set;
mod code;
pub mod convert;
mod ebnf;
mod elimination;
mod finish;
mod lex;
mod nltk;
mod recognise;
mod rules;
mod scopes;
mod single_characters;
mod yacc;

use crate::fault::{Fault, Faults};
use crate::source::{Source, Span};
use crate::syntax::{Case, Options};
use crate::unknown_name::{UnknownName, find_named};
use crate::{limits, source, syntax};
pub use char_set::CharSet;
pub use convert::print;
pub use finish::finish;
use std::{fmt, path::Path};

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
    /// NLTK's context-free grammars: `.cfg`, `.pcfg`. A `.fcfg` file must have no features.
    Nltk,
    /// ANTLR 4: `.g4`.
    Antlr,
}

impl fmt::Display for Notation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Earley => "earley",
            Self::Abnf => "abnf",
            Self::Ebnf => "ebnf",
            Self::Yacc => "yacc",
            Self::Nltk => "nltk",
            Self::Antlr => "antlr",
        })
    }
}

impl std::str::FromStr for Notation {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        match name.to_ascii_lowercase().as_str() {
            "bnf" => Ok(Self::Ebnf),
            "bison" | "y" | "yy" | "ypp" | "yxx" | "y++" => Ok(Self::Yacc),
            "cfg" | "pcfg" | "fcfg" => Ok(Self::Nltk),
            "g4" => Ok(Self::Antlr),
            name => {
                find_named(&[Self::Earley, Self::Abnf, Self::Ebnf, Self::Yacc, Self::Nltk, Self::Antlr], name)
            }
        }
    }
}

pub fn notation_of(path: &Path) -> Notation {
    path.extension().and_then(|extension| extension.to_str()?.parse().ok()).unwrap_or(Notation::Earley)
}

/// Fails unless a grammar in this notation may be given as several files. Each is then one piece of the source.
pub fn check_companion(notation: Notation) -> Result<(), Box<Fault>> {
    let help = match notation {
        Notation::Abnf | Notation::Ebnf | Notation::Yacc | Notation::Antlr => return Ok(()),
        Notation::Earley => "name it in an `%import`",
        _ => "put all the rules into one file",
    };
    let message = format!("a grammar in the notation `{notation}` takes no further file");
    Err(Box::new(Fault::error("import", None, message).help(help)))
}

/// On failure gives the text up to the fault, and the encoding that it is not valid in.
pub fn decode(notation: Notation, bytes: &[u8]) -> Result<String, (String, &'static str)> {
    let outcome = source::decode(bytes);
    let may_be_windows_1252 = match notation {
        // Yacc reads bytes, and only comments and code are likely to hold any but ASCII.
        Notation::Yacc => true,
        // A file that has some UTF-8 in it is damaged UTF-8.
        Notation::Abnf | Notation::Nltk | Notation::Antlr => {
            bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
        }
        _ => false,
    };
    if !may_be_windows_1252 || !matches!(outcome, Err((_, "UTF-8"))) {
        return outcome;
    }
    let mut text = String::new();
    for chunk in bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).utf8_chunks() {
        text += chunk.valid();
        chunk.invalid().iter().for_each(|&byte| text.push(windows_1252(byte)));
    }
    Ok(text)
}

/// It is Latin-1, but for the bytes that are control characters there, and so stand in no grammar. `encoding_rs` would
/// cost every build script seconds.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

/// The files that a file in this notation brings in.
pub fn inclusions(notation: Notation, text: &str) -> Vec<syntax::Inclusion> {
    match notation {
        Notation::Earley => crate::notation::inclusions(text),
        Notation::Antlr => antlr::inclusions(text),
        _ => Vec::new(),
    }
}

pub fn read(notation: Notation, source: &Source, options: &Options, faults: &mut Faults) -> syntax::File {
    if options.counts_octets && notation != Notation::Abnf {
        faults.push(Fault::error("unsupported", None, "only the values of an ABNF grammar can be octets"));
    }
    let mut file = read_as(notation, source, options, faults);
    recognise::explain(notation, source, &mut file, faults);
    file
}

/// Reports what keeps one `.earley` file from being read. It looks up no name, and follows no import.
pub fn check_syntax(source: &Source, faults: &mut Faults) {
    let mut file = crate::notation::read(source, faults);
    recognise::explain(Notation::Earley, source, &mut file, faults);
}

fn read_as(notation: Notation, source: &Source, options: &Options, faults: &mut Faults) -> syntax::File {
    let text = &source.text;
    match notation {
        Notation::Earley => crate::merge::read(source, imported_yacc(source, faults), faults),
        Notation::Abnf => abnf::read(source, faults),
        Notation::Ebnf => ebnf::read(source, options, faults),
        Notation::Yacc => {
            let own = &text[..source.pieces().next().map_or(0, |first| first.end)];
            let (mut file, interface) = yacc::read(own, faults);
            let case = if options.ignores_case { Case::Ignored } else { Case::Exact };
            lex::attach(&mut file, interface, source, case, faults);
            file
        }
        Notation::Nltk => nltk::read(text, faults),
        Notation::Antlr => antlr::read(source, options, faults),
    }
}

/// The yacc files that a `.earley` grammar imports.
fn imported_yacc(source: &Source, faults: &mut Faults) -> Vec<syntax::File> {
    let mut files = Vec::new();
    for piece in source.pieces().filter(|&piece| source.is_foreign(piece)) {
        let (mut file, mut own) = (syntax::File::default(), Faults::default());
        if files.len() < limits::IMPORTED_YACC_FILES {
            // The blank lines give it the spans that it has in the source.
            file = yacc::read(&("\n".repeat(piece.start) + &source.text[piece.range()]), &mut own).0;
        } else {
            let start = Span::empty(piece.start);
            own.push(Fault::limit(start, "the number of imported yacc files", limits::IMPORTED_YACC_FILES));
        }
        files.push(if own.stop_at_errors().is_err() { unreadable() } else { file });
        faults.append(own);
    }
    files
}

/// Stands for a file that could define anything, so that no error follows from its own.
fn unreadable() -> syntax::File {
    syntax::File { unread_words: Some(Default::default()), lacks_import: true, ..Default::default() }
}

/// Rewrites a grammar, which must have no errors, as one file in the `.earley` notation. `faults` gets what that cannot say.
pub fn convert(
    notation: Notation,
    source: &Source,
    options: &Options,
    findings: &convert::standalone::Findings,
    faults: &mut Faults,
) -> String {
    let Options { starts, skips, ignores_case, engine, .. } = options;
    let changes_nothing = starts.is_empty() && skips.is_empty() && !ignores_case && engine.is_none();
    if notation == Notation::Earley && changes_nothing && source.files[0].imports.is_empty() {
        return source.text.clone();
    }
    let known = &mut Faults::default();
    let mut file = read(notation, source, options, known);
    crate::merge::allow_unused(&mut file, source, options);
    finish(&mut file, options, known);
    convert::standalone::as_tokens(&mut file, findings, faults);
    convert::print_with_comments(&file, options, Some((notation, source)))
}

/// The pattern that skips white space. If a literal starts with white space, it skips one character at a time,
/// since a longer run would win over that literal.
pub fn spaces_between<'t>(mut literals: impl Iterator<Item = &'t str>) -> &'static str {
    if literals.any(|text| text.starts_with(char::is_whitespace)) { r"\s" } else { r"\s+" }
}
