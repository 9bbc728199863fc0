//! Parses C17 after the preprocessor, with the GNU forms.
//!
//! The grammar is `c.earley`. It leaves one question to a scanner: which names are types.
//!
//! ```
//! let text = "typedef int T; void f(int x) { T * y; { int T; T * x; } }";
//! let tree = example_c::parse(text)?;
//! assert!(tree.to_string().contains(r#"(declaration (specifiers "T")"#));
//! assert!(tree.to_string().contains(r#"(binary (variable "T") "*" (variable "x"))"#));
//! # Ok::<(), earley_runtime::Error>(())
//! ```

mod scopes;
#[cfg(test)]
mod tests;

use earley_runtime::{Error, Recovered, Tree};
use generated::C;
pub use generated::c as views;
use scopes::Scopes;
use views::TranslationUnit;

/// Private, since the parser's own functions know of no typedef names.
mod generated {
    earley_runtime::include_parser!("c");
}

/// The tree of a preprocessed file.
///
/// # Errors
/// At the first token that cannot go on.
pub fn parse(text: &str) -> Result<Tree<'_, TranslationUnit<'_>>, Error> {
    C::parser().parse_scanned(text, &mut Scopes::new(text))
}

/// A tree for any text, and every error in it.
///
/// # Errors
/// Only at a limit.
pub fn recover(text: &str) -> Result<Recovered<'_, TranslationUnit<'_>>, Error> {
    C::parser().recover_scanned(text, &mut Scopes::new(text))
}
