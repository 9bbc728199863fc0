//! Parses a pattern with `regex-syntax`, and maps its errors to spans of the grammar.

use crate::diagnostic::Fault;
use crate::limits;
use crate::source::Span;
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{Hir, translate::Translator};

/// `span` holds the pattern and its slashes.
pub(super) fn parse(pattern: &str, span: Option<Span>) -> Result<Hir, Box<Fault>> {
    let fault = |inside: &ast::Span, message: String| {
        // A pattern from an option has no span, and one from another notation is spelled differently in the file.
        let Some(span) = span else {
            return Box::new(Fault::error("pattern", None, format!("in the pattern /{pattern}/: {message}")));
        };
        let is_verbatim = span.range().len() == pattern.len() + 2;
        let exact = Span::from(span.start + 1 + inside.start.offset..span.start + 1 + inside.end.offset);
        Box::new(Fault::error("pattern", if is_verbatim { exact } else { span }, message))
    };
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(limits::NESTING as u32).build();
    let ast = parser.parse(pattern).map_err(|error| match error.kind() {
        ast::ErrorKind::NestLimitExceeded(_) => {
            Box::new(Fault::limit(span, "the nesting in this pattern", limits::NESTING))
        }
        kind => fault(error.span(), kind.to_string()),
    })?;
    ast::visit(&ast, NoAssertions)
        .map_err(|span| fault(&span, "a pattern cannot hold anchors or look-around".into()))?;
    Translator::new().translate(pattern, &ast).map_err(|error| fault(error.span(), error.kind().to_string()))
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
