//! Turns the moves that mended a text into edits that an editor can apply.

use super::mender::Mender;
use super::samples::Samples;
use crate::base::characters::end_of_character;
use crate::base::ids::{NO_MATCH, TokenKind};
use crate::context::gap_kind;
use crate::error::{Edit, Error, quoted, token_in_words};
use crate::prefix::{Move, MoveKind};
use crate::tables::gap_kinds;
use alloc::{format, string::String, vec::Vec};

/// How many tokens before an edit can join what follows it, as `.` `.` can join `.`.
const NEIGHBOURS: usize = 3;
const MOST_SHOWN: usize = 6;

/// Gives each error its edits. `errors` must start with the mender's own, in their order.
pub(super) fn add_to_errors(mender: &Mender<'_>, errors: &mut [Error]) {
    let (tables, trail) = (mender.reader.tables, &mender.reader.trail);
    let samples = Samples::new(&tables.lexer, tables.names.tokens.count());
    for run in mender.edit_runs() {
        let owner = mender.first_moves.partition_point(|&first| first <= run.start) - 1;
        let moves = [&trail[..run.start], &trail[run.clone()], &trail[run.end..]];
        let edit = indentation_edit(mender, &samples, moves).or_else(|| gap_edit(mender, &samples, moves));
        errors[owner].edits_mut().push(edit.unwrap_or_else(|| token_edit(mender, &samples, moves)));
    }
}

/// The edit for a `run` of dropped and inserted tokens, given the moves `before` and `after` it.
fn token_edit(mender: &Mender<'_>, samples: &Samples<'_>, [before, run, after]: [&[Move]; 3]) -> Edit {
    let (names, source) = (&mender.reader.tables.names, mender.lexer.text);
    let span = run[0].lexeme.start as usize..run[run.len() - 1].lexeme.end as usize;
    let mut edit =
        Edit { span: span.clone(), text: String::new(), inserted: Default::default(), words: String::new() };

    // The texts that could join an insertion to make a longer token: the skipped text before the edit, or else each
    // suffix of the tokens that touch it.
    let (mut tails, mut start) = (Vec::new(), span.start);
    let last_end = before.last().map_or(0, |last| last.lexeme.end as usize);
    if last_end < start && !source[..start].ends_with([' ', '\t', '\n', '\r']) {
        tails.push(String::from(&source[last_end..start]));
    }
    for step in before.iter().rev().take(NEIGHBOURS) {
        if step.lexeme.end as usize != start {
            break;
        }
        // The text of an earlier insertion is not in the source.
        let piece = if step.kind.is_edit() {
            samples.text(mender.lexer.base(step.lexeme.token))
        } else {
            source[step.lexeme.span()].into()
        };
        tails.push(piece + tails.last().map_or("", String::as_str));
        start = step.lexeme.start as usize;
    }
    let mut keep_apart = |text: &mut String, piece: &str| {
        let Some(next) = piece.chars().next() else { return };
        // A blank after an inserted line end would be indentation.
        let starts_line = |tail: &str| mender.lexer.has_layout() && tail.starts_with('\n');
        if tails.iter().any(|tail| !starts_line(tail) && mender.lexer.tables.runs_on(tail, next)) {
            *text += &samples.blank;
        }
        tails.clear();
        tails.push(piece.into());
    };

    let (mut shown, mut count, mut ends_line) = (String::new(), 0, false);
    for Move { lexeme, .. } in run.iter().filter(|step| step.kind != MoveKind::Dropped) {
        let token = mender.lexer.base(lexeme.token);
        let sample = gap_before(mender, samples, lexeme.token, span.start) + &samples.text(token);
        keep_apart(&mut edit.text, &sample);
        ends_line = if sample.is_empty() { ends_line } else { mender.is_layout_token(token) };
        edit.text += &sample;
        edit.inserted.push(names.tokens.at(token));
        count += 1;
        if count <= MOST_SHOWN {
            shown += " ";
            shown += &token_in_words(names, token, "");
        }
    }
    let rest = &source[span.end..];
    if ends_line {
        // Blanks after it would add to the new line's indentation.
        let blanks = rest.len() - rest.trim_start_matches([' ', '\t']).len();
        let is_next = after.first().is_some_and(|next| next.lexeme.start as usize == span.end + blanks);
        edit.span.end += if is_next { blanks } else { 0 };
    } else {
        keep_apart(&mut edit.text, &rest[..end_of_character(rest, 0)]);
    }

    shown += if count > MOST_SHOWN { " …" } else { "" };
    let dropped = match &source[span] {
        "" if run[0].lexeme.token == NO_MATCH => "the indentation".into(),
        "" => names.tokens.at(mender.lexer.base(run[0].lexeme.token)).into(),
        text => quoted(text),
    };
    edit.words = match (run[0].kind, count) {
        (MoveKind::Dropped, 0) => format!("delete {dropped}"),
        (MoveKind::Dropped, _) => format!("replace {dropped} with{shown}"),
        _ => match before.last().filter(|last| last.lexeme.start < last.lexeme.end) {
            Some(last) => format!("insert{shown} after {}", quoted(&source[last.lexeme.span()])),
            None => format!("insert{shown}"),
        },
    };
    edit
}

/// The skipped text that an inserted token needs before it, at the byte `at`: for its guards, or to end a line.
fn gap_before(mender: &Mender<'_>, samples: &Samples<'_>, token: TokenKind, at: usize) -> String {
    let Some((context, _)) = mender.lexer.context else { return String::new() };
    match context.kinds_of(token) {
        _ if context.base(token).0 == context.newline => {
            String::from("\n") + &mender.lexer.text[mender.lexer.indentation_at(at)]
        }
        gap_kinds::LINE => "\n".into(),
        kinds if kinds & gap_kinds::GLUED == 0 => samples.blank.clone(),
        _ => String::new(),
    }
}

/// Where `run` only trades a token for the same one after another gap, the edit changes the gap and keeps the token.
fn gap_edit(mender: &Mender<'_>, samples: &Samples<'_>, [before, run, _]: [&[Move]; 3]) -> Option<Edit> {
    let (lexer, (context, _)) = (&mender.lexer, mender.lexer.context?);
    let [Move { kind: MoveKind::Dropped, lexeme: old, .. }, new] = run else { return None };
    let (token, last) = (new.lexeme.token, before.last().map_or(0, |last| last.lexeme.end));
    let gap = last.min(old.start) as usize..old.start as usize;
    let fits = context.kinds_of(token) & gap_kind(&lexer.text.as_bytes()[gap.clone()]) != 0;
    if fits || new.kind == MoveKind::Dropped || lexer.base(token) != lexer.base(old.token) {
        return None;
    }
    let text = gap_before(mender, samples, token, gap.end);
    let (span, what) = match text.as_str() {
        "" => (gap, "delete the skipped text"),
        "\n" => (gap.end..gap.end, "start a new line"),
        _ => (gap, "put a blank"),
    };
    let words = format!("{what} before {}", quoted(&lexer.text[old.span()]));
    Some(Edit { span, text, inserted: Default::default(), words })
}

/// Where `run` drops only a line's indentation, the line gets that of the line before it, and then the inserted tokens.
fn indentation_edit(
    mender: &Mender<'_>,
    samples: &Samples<'_>,
    [before, run, after]: [&[Move]; 3],
) -> Option<Edit> {
    let (context, _) = mender.lexer.context?;
    let [Move { kind: MoveKind::Dropped, lexeme, .. }, inserted @ ..] = run else { return None };
    if inserted.iter().any(|step| step.kind == MoveKind::Dropped || mender.is_layout_token(step.lexeme.token))
    {
        return None;
    }
    let token = context.base(lexeme.token);
    if lexeme.start < lexeme.end || token != NO_MATCH && token.0 != context.indent {
        return None;
    }
    let has_text = |step: &&Move| step.lexeme.start < step.lexeme.end;
    let is_line_end = |step: &Move| context.base(step.lexeme.token).0 == context.newline;
    let last_line = before.rsplit(is_line_end).find_map(|line| line.iter().find(has_text));
    let wanted = last_line.map_or(0..0, |first| mender.lexer.indentation_at(first.lexeme.start as usize));
    let span = mender.lexer.indentation_at(after.iter().find(has_text)?.lexeme.start as usize);
    let (text, words) = (mender.lexer.text[wanted].into(), "indent this line as the one before it".into());
    let mut edit = Edit { span, text, inserted: Default::default(), words };
    for (count, step) in inserted.iter().enumerate() {
        let token = context.base(step.lexeme.token);
        let name = mender.reader.tables.names.tokens.at(token);
        edit.text += &(samples.text(token) + &samples.blank);
        edit.words += &format!("{} {name}", if count == 0 { ", and start it with" } else { "" });
        edit.inserted.push(name);
    }
    (edit.span.start >= lexeme.end as usize).then_some(edit)
}
