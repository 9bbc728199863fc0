//! Parses a pattern with `regex-syntax`, and maps its errors to spans of the grammar.

use crate::fault::Fault;
use crate::limits;
use crate::source::Span;
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Hir, translate::Translator};

/// `span` holds the pattern and its slashes.
pub(super) fn parse(pattern: &str, span: Option<Span>) -> Result<Hir, Box<Fault>> {
    let ast = syntax(pattern, span)?;
    let anchor = |inside| fault(pattern, span, &inside, "a pattern cannot hold anchors or look-around");
    ast::visit(&ast, NoAssertions).map_err(anchor)?;
    let translated = Translator::new().translate(pattern, &ast);
    translated.map_err(|error| fault(pattern, span, error.span(), &error.kind().to_string()))
}

pub(super) fn syntax(pattern: &str, span: Option<Span>) -> Result<Ast, Box<Fault>> {
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    parser.parse(pattern).map_err(|error| match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => {
            Box::new(Fault::limit(span, "the nesting in this pattern", limits::NESTING))
        }
        ast::ErrorKind::FlagUnrecognized if pattern[error.span().start.offset..].starts_with('&') => {
            fault(pattern, span, error.span(), "a fragment is used as `(?&NAME)`")
        }
        kind => fault(pattern, span, error.span(), &kind.to_string()),
    })
}

fn fault(pattern: &str, span: Option<Span>, inside: &ast::Span, message: &str) -> Box<Fault> {
    // A pattern from an option has no span, and one from another notation is spelled differently in the file.
    let Some(span) = span else {
        return Box::new(Fault::error("pattern", None, format!("in the pattern /{pattern}/: {message}")));
    };
    let is_verbatim = span.range().len() == pattern.len() + 2;
    let exact = Span::from(span.start + 1 + inside.start.offset..span.start + 1 + inside.end.offset);
    Box::new(Fault::error("pattern", if is_verbatim { exact } else { span }, message))
}

struct NoAssertions;

impl ast::Visitor for NoAssertions {
    type Output = ();
    type Err = ast::Span;

    fn finish(self) -> Result<(), ast::Span> {
        Ok(())
    }

    fn visit_pre(&mut self, ast: &Ast) -> Result<(), ast::Span> {
        if let Ast::Assertion(assertion) = ast { Err(assertion.span) } else { Ok(()) }
    }
}
