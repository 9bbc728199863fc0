//! The keywords and punctuation that can follow the text before the cursor.

use crate::language::Language;
use crate::protocol::Text;
use crate::vocabulary::is_keyword;
use earley_runtime::{Error, PushParser, TokenKind};
use lsp_types::{CompletionItem, CompletionItemKind, TextEdit};

/// A character that only a comment or a string is likely to take.
const JUNK: &str = "\u{1}";

pub fn complete(
    language: &Language<'_>,
    text: &Text,
    errors: &[Error],
    cursor: usize,
) -> Vec<CompletionItem> {
    let before = &text.as_str()[..cursor];
    let viable = |text: &str| {
        let mut prefix = language.parser.push_parser();
        (prefix.push(text).is_ok() && prefix.is_viable()).then_some(prefix)
    };
    let Some(mut prefix) = viable(before).or_else(|| viable(&mended(before, errors))) else {
        return Vec::new();
    };

    // Each with the number of bytes of it that have been typed.
    let length = prefix.text().len();
    let mut candidates: Vec<_> = prefix.partial().iter().map(|it| (it.kind, length - it.start)).collect();
    candidates.extend(prefix.expected().into_iter().map(|token| (token, 0)));

    let mut items: Vec<CompletionItem> = Vec::new();
    for (token, typed) in candidates {
        let Some(word) = language.vocabulary.text(token) else { continue };
        let fits = match typed {
            0 => stands_alone(&mut prefix, token, word),
            _ => before.ends_with(&prefix.text()[length - typed..]),
        };
        if fits && items.iter().all(|item| item.label != word) {
            let kind =
                if is_keyword(word) { CompletionItemKind::KEYWORD } else { CompletionItemKind::OPERATOR };
            items.push(CompletionItem {
                label: word.to_owned(),
                kind: Some(kind),
                text_edit: Some(TextEdit::new(text.range(cursor - typed..cursor), word.to_owned()).into()),
                ..CompletionItem::default()
            });
        }
    }
    items
}

/// The text with the repairs of its errors. The word that is being typed is no mistake yet, and stays.
fn mended(before: &str, errors: &[Error]) -> String {
    let word_start = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
    let is_word = word_start < before.len();
    let earlier = errors.iter().filter(|error| error.span().start < word_start + usize::from(is_word));
    let (mut mended, mut done) = (String::new(), 0);
    for edit in earlier.flat_map(Error::edits).filter(|edit| edit.span().end <= word_start) {
        mended += &before[done..edit.span().start];
        mended += edit.text();
        done = edit.span().end;
    }
    mended + &before[done..]
}

/// Whether `word`, typed here, is read as `token`. It is not if it runs on from the token before, or lies in a comment.
fn stands_alone(prefix: &mut PushParser<'_>, token: TokenKind, word: &str) -> bool {
    let start = prefix.checkpoint();
    let as_text = prefix.push(word).ok().and_then(|()| outlook(prefix));
    prefix.rollback(start);
    let as_token = prefix.push_token(token, word).ok().and_then(|()| outlook(prefix));
    prefix.rollback(start);
    match (as_text, as_token) {
        // The text may also be the start of a longer token, so it can allow more.
        (Some(text), Some(token)) => {
            token.next.iter().all(|it| text.next.contains(it)) && (token.skips_junk || !text.skips_junk)
        }
        _ => false,
    }
}

struct Outlook {
    /// `None` is the end of the text.
    next: Vec<Option<TokenKind>>,
    skips_junk: bool,
}

fn outlook(prefix: &mut PushParser<'_>) -> Option<Outlook> {
    prefix.is_viable().then_some(())?;
    let expected = prefix.expected();
    let next = expected.iter().copied().map(Some).chain(prefix.is_sentence().then_some(None)).collect();
    prefix.push(JUNK).ok()?;
    Some(Outlook { next, skips_junk: prefix.is_viable() && prefix.partial().is_empty() })
}
