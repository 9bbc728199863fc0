//! Lays a `.earley` file out in the one style.
//!
//! Only the blanks between lexemes and comments change, and a `|` or `>` that ends a line passes the comments after it.
//! The layout depends only on those lexemes and comments, on which comments start a line, and on the blank lines between
//! definitions. It keeps all of these, so a second run changes nothing.

mod bytes;
mod definition;
mod groups;
mod items;
mod page;
mod pieces;
mod words;

use crate::faults::error_in;
pub use bytes::format_bytes;
use earley_gen::Error;
use earley_gen_core::fault::{Fault, Faults};
use earley_gen_core::source::{Source, Span};
use earley_gen_core::{import, limits};
use pieces::Piece;
use words::Words;

/// The columns of a line. A long lexeme or a comment may pass them.
const WIDTH: usize = 120;

/// The text of a grammar file, formatted. A byte-order mark and `\r\n` line ends are kept.
///
/// # Errors
/// If the text has a syntax error. Names are not looked up, and imports are not followed.
pub fn format(source: &str) -> Result<String, Error> {
    format_file("grammar.earley", source)
}

/// As [`format()`], with the `name` that errors give the file.
fn format_file(name: &str, text: &str) -> Result<String, Error> {
    let (mark, text) = text.split_at(if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 });
    let source = Source::new(name.to_owned(), text.to_owned());
    check_size(name, text.len())?;
    let mut faults = Faults::default();
    import::check_syntax(&source, &mut faults);
    if faults.stop_at_errors().is_err() {
        return Err(error_in(&source, faults.iter().cloned()));
    }
    let (pieces, line_end) = pieces::cut(text);
    let formatted = groups::lay_out(&Words::new(&pieces)).into_text(line_end);
    // A grammar that could be read must stay so.
    check_size(name, formatted.len())?;
    match first_change(&pieces, &pieces::cut(&formatted).0) {
        None => Ok(mark.to_owned() + &formatted),
        Some(span) => Err(error_in(&source, [changed(span)])),
    }
}

fn check_size(name: &str, size: usize) -> Result<(), Error> {
    limits::check("the number of bytes in the file", size, limits::FILE_BYTES)
        .map_err(|passed| error_in(&Source::new(name.to_owned(), String::new()), [passed.at(None)]))
}

/// Where a text stops having the same lexemes and comments. Those alone make its meaning.
fn first_change(before: &[Piece<'_>], after: &[Piece<'_>]) -> Option<Span> {
    let same = before.iter().zip(after).take_while(|(one, other)| one.text == other.text).count();
    let changed = before.get(same).or(before.last()).filter(|_| same < before.len().max(after.len()));
    changed.map(|piece| piece.span)
}

/// Where a pattern with an open class ends depends on the rest of its line.
fn changed(span: Span) -> Fault {
    Fault::error("syntax", span, "this would be read otherwise once the file is formatted")
        .help("`earley check` tells what is wrong with it")
}
