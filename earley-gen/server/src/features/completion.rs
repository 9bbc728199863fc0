//! The keywords and punctuation that can follow the text before the cursor.

use crate::language::Language;
use crate::protocol::Text;
use crate::vocabulary::is_keyword;
use earley_runtime::__private::tables_of;
use earley_runtime::{Error, Parser, PushParser, TokenKind};
use lsp_types::{CompletionItem, CompletionItemKind, TextEdit};
use std::collections::HashSet;

/// A character that only a comment or a string is likely to take.
const JUNK: &str = "\u{1}";
/// So many of the last edits may only make up for what is not typed yet.
const DOUBTFUL_EDITS: usize = 8;

pub fn complete(
    language: &Language<'_>,
    text: &Text,
    errors: &[Error],
    cursor: usize,
) -> Vec<CompletionItem> {
    let before = &text.as_str()[..cursor];
    let Some(mut prefix) = viable_prefix(language.parser, before, errors) else { return Vec::new() };

    // Each with the number of bytes of it that have been typed.
    let length = prefix.text().len();
    let mut fitting: Vec<_> = prefix.partial().iter().map(|it| (it.kind, length - it.start)).collect();
    fitting.retain(|&(_, typed)| before.ends_with(&prefix.text()[length - typed..]));

    // Under layout, a line's indentation counts only once its first token has begun.
    let starts_line = before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let is_undecided = starts_line && tables_of(language.parser).context.is_some();
    let expected = prefix.expected();
    let next = language.vocabulary.iter().filter(|&(token, word)| match is_undecided {
        true => can_begin(&mut prefix, token, word),
        false => expected.contains(&token) && stands_alone(&mut prefix, token, word),
    });
    fitting.extend(next.map(|(token, _)| (token, 0)));

    let mut offered = HashSet::new();
    let item = |(token, typed): (TokenKind, usize)| {
        let word = language.vocabulary.text(token).filter(|&word| offered.insert(word))?;
        let kind = if is_keyword(word) { CompletionItemKind::KEYWORD } else { CompletionItemKind::OPERATOR };
        Some(CompletionItem {
            label: word.to_owned(),
            kind: Some(kind),
            text_edit: Some(TextEdit::new(text.range(cursor - typed..cursor), word.to_owned()).into()),
            ..CompletionItem::default()
        })
    };
    fitting.into_iter().filter_map(item).collect()
}

/// A parser that has read `before`, with as few of the edits in it as make it the start of a sentence.
fn viable_prefix<'g>(parser: Parser<'g>, before: &str, errors: &[Error]) -> Option<PushParser<'g>> {
    let mut edits: Vec<_> = errors.iter().flat_map(Error::edits).collect();
    // The word that is being typed is no mistake yet.
    let word_start = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
    edits.retain(|edit| edit.span().end <= word_start);
    let (mut prefix, mut done) = (parser.push_parser(), 0);
    for count in 0..=edits.len() {
        if count == 0 || edits.len() - count <= DOUBTFUL_EDITS {
            let checkpoint = prefix.checkpoint();
            prefix.push(&before[done..]).ok()?;
            if prefix.is_viable() {
                return Some(prefix);
            }
            prefix.rollback(checkpoint);
        }
        let edit = edits.get(count)?;
        prefix.push(&before[done..edit.span().start]).and_then(|()| prefix.push(edit.text())).ok()?;
        done = edit.span().end;
    }
    None
}

/// Whether the first character of `word`, typed here, is `token` or can become it.
fn can_begin(prefix: &mut PushParser<'_>, token: TokenKind, word: &str) -> bool {
    let (checkpoint, start) = (prefix.checkpoint(), prefix.text().len());
    let first = word.chars().next().map_or(0, char::len_utf8);
    let fits = prefix.push(&word[..first]).is_ok()
        && match first == word.len() {
            true => prefix.is_sentence() || !prefix.expected().is_empty(),
            false => prefix.partial().iter().any(|it| (it.kind, it.start) == (token, start)),
        };
    prefix.rollback(checkpoint);
    fits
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
