//! What must hold of every recovered text.

use crate::model::LAYOUT_TOKENS;
use earley_runtime::{Error, ErrorKind, Event, Parser, Recovered, Recovery};

pub const STRATEGIES: [Recovery; 3] = [Recovery::Local, Recovery::Panic, Recovery::Minimal];

/// `text` with the edits of all `errors` applied.
pub fn edited(text: &str, errors: &[Error]) -> String {
    let mut edited = text.to_owned();
    for edit in errors.iter().rev().flat_map(|error| error.edits().iter().rev()) {
        edited.replace_range(edit.span(), edit.text());
    }
    edited
}

/// Panics unless the tree holds the whole text, in order and with nested spans, and the errors start as `parse`'s.
pub fn check(parser: Parser<'_>, text: &str, recovered: &Recovered<'_>) {
    let (tree, errors) = (recovered.tree(), recovered.errors());
    let (mut rebuilt, mut spans) = (String::new(), vec![tree.node().span()]);
    for event in tree.node().walk() {
        let span = match event {
            Event::Enter(node) => node.span(),
            Event::Token(token) => token.span(),
            Event::Leave(_) => {
                spans.pop();
                continue;
            }
        };
        let parent = &spans[spans.len() - 1];
        assert!(
            span.is_empty() || parent.start <= span.start && span.end <= parent.end,
            "{tree}: {span:?} in {parent:?}"
        );
        if let Event::Token(token) = event {
            // A wrong indentation that is dropped leaves an empty `%invalid`.
            let is_layout = LAYOUT_TOKENS.contains(&token.name())
                || token.name() == "%invalid" && span.is_empty() && parser.token(LAYOUT_TOKENS[1]).is_some();
            assert_eq!(token.is_missing() || is_layout, span.is_empty(), "{tree}");
            rebuilt.extend([token.skipped_before().text(), token.text()]);
        } else {
            spans.push(span);
        }
    }
    assert_eq!(rebuilt + tree.skipped_at_end().text(), text, "{tree}");
    assert_eq!(
        tree.node().has_errors(),
        recovered.cost() > 0 || tree.to_string().contains("(%error"),
        "{tree}"
    );
    assert!(errors.is_sorted_by_key(|error| error.span().start), "{errors:?}");
    match parser.parse(text) {
        Ok(clean) => assert!(errors.is_empty() && clean == *tree, "{errors:?}"),
        Err(first) => {
            let is_it = |error: &Error| {
                error.to_string() == first.to_string() && error.expected().eq(first.expected())
            };
            let is_ambiguity =
                |error: &Error| (error.kind(), error.span()) == (ErrorKind::Ambiguous, first.span());
            // A repair can change which `%report` fits, but not that the text is wrong.
            let is_reported =
                |error: &Error| [error, &first].iter().any(|it| it.kind() == ErrorKind::Reported);
            assert!(
                errors.iter().any(|error| is_it(error) || is_ambiguity(error) || is_reported(error)),
                "{first} is not among {errors:?}"
            );
        }
    }
}
