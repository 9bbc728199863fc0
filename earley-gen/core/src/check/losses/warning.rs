//! Words a loss: its text, how that is read, and the notation that mends it.

use super::contest::{Contest, Suspect};
use super::rivals::Rivals;
use super::trial::Loss;
use crate::check::{is_in_word, noting_entry, quoted, token_warning};
use crate::fault::Fault;
use crate::syntax::{Case, Terminal};

pub(super) fn of(rivals: &Rivals<'_>, suspect: &Suspect, loss: &Loss) -> Fault {
    let grammar = rivals.samples.stages.grammar;
    let (victim, rival) = (rivals.token(suspect.victim()), rivals.token(suspect.rival));
    let (loser, winner) = (&victim.spelling, &rival.spelling);
    let message = match suspect.contest {
        Contest::Tie => format!("the token {loser} loses a tie to {winner}"),
        Contest::Skip => format!("the skip {winner} can start inside the token {loser}"),
        Contest::Split { .. } => format!("{loser} is no keyword of {winner}, and splits words"),
        _ if loser == winner => format!("the token {loser} reads on into the token after it"),
        _ => format!("the token {winner} swallows the token {loser} and text after it"),
    };
    let other = match suspect.contest {
        Contest::Split { .. } => (victim, "this literal"),
        Contest::Skip => (rival, "this skip"),
        _ => (rival, "this one wins"),
    };
    let (subject, code) = (rivals.token(suspect.subject()), suspect.contest.code());
    let fault = token_warning(code, subject, message, Some(other).filter(|_| loser != winner));
    let allowed = [victim, rival].iter().find(|token| token.is_named).map(|token| &token.spelling);
    let (mend, allowed) = (mend(rivals, suspect, loss), allowed.unwrap_or(&grammar.rule(loss.rule).name));
    let fault = noting_entry(fault, grammar, loss.entry).note(reading(rivals, suspect, loss));
    fault.example(&loss.text).help(format!("{mend}\nif this is meant, write `%allow {code} in {allowed};`"))
}

fn reading(rivals: &Rivals<'_>, suspect: &Suspect, loss: &Loss) -> String {
    let (text, meant) = (quoted(&loss.text), quoted(&loss.text[loss.meant.clone()]));
    let (loser, winner) = (rivals.spelling(suspect.victim()), rivals.spelling(suspect.rival));
    let instead = match (&suspect.contest, &loss.taken) {
        (Contest::Split { name }, _) => {
            let rest = &suspect.pieces[1].text;
            return format!(
                "in {text} a word is cut into {meant} and `{rest}`, though `{name}` would be one name there"
            );
        }
        (_, Some(taken)) => format!("{} is read as {winner}", quoted(&loss.text[taken.clone()])),
        (_, None) => "the skip starts there".to_owned(),
    };
    let outcome = if loss.is_misread { "is misread" } else { "is rejected" };
    let rule = &rivals.samples.stages.grammar.rule(loss.rule).name;
    format!("{text} {outcome}: `{rule}` needs {meant} as {loser}, but {instead}")
}

fn mend(rivals: &Rivals<'_>, suspect: &Suspect, loss: &Loss) -> String {
    let grammar = rivals.samples.stages.grammar;
    let (loser, winner) = (rivals.spelling(suspect.victim()), rivals.spelling(suspect.rival));
    let is_in_any_case =
        matches!(rivals.token(suspect.victim()).terminal, Some(Terminal::Literal(_, Case::Ignored)));
    match suspect.contest {
        Contest::Tie => format!(
            "on a tie a literal beats a pattern, and then the earlier wins: write `({loser} | {winner})` in `{}`, or narrow one of them",
            grammar.rule(loss.rule).name
        ),
        Contest::Skip if rivals.is_free_text(suspect.victim()) => format!(
            "write `%skip none in {};`, or make one token of the text and its delimiters",
            grammar.rule(loss.gap_owner).name
        ),
        Contest::Skip => {
            format!("the longest match wins: narrow the skip, so that it cannot start as {loser} does")
        }
        Contest::Split { .. }
            if is_in_any_case && suspect.pieces[0].text.chars().all(char::is_alphabetic) =>
        {
            format!("let {winner} match the keyword in every case, as a pattern that starts with `(?i)` does")
        }
        Contest::Split { .. } | Contest::InName => {
            let kind = if suspect.contest == Contest::InName { suspect.rival } else { suspect.victim() };
            let token = rivals.token(kind);
            let literal = token.definition().unwrap_or_default();
            let words = rivals.literal(kind).unwrap_or_default().split(|it| !is_in_word(it));
            let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_uppercase();
            let name = if token.is_named { &token.spelling } else { &name };
            format!(r"a guard keeps such a literal out of longer words: `%token {name} = {literal} !/\w/;`")
        }
        Contest::InSign => {
            let sign = &suspect.pieces[1].text;
            let taken = loss.taken.as_ref().map_or(0, |taken| taken.end - loss.meant.end);
            let (taken, rest) = sign.split_at_checked(taken).unwrap_or((sign, ""));
            match loser == winner {
                _ if rest.is_empty() => format!("narrow {winner}, so that it cannot take `{sign}`"),
                true => format!(
                    "let the pattern not end in `{taken}`, or make that form a token of its own with the guard `!{rest:?}`"
                ),
                false => format!("end the definition of {winner} with the guard `!{rest:?}`"),
            }
        }
        Contest::Overrun => {
            let tokens: Vec<&str> = suspect.pieces.iter().map(|piece| rivals.spelling(piece.token)).collect();
            let own = match loser == winner {
                true => format!("narrow the pattern, so that it ends before {}", tokens[1]),
                false => {
                    format!("write the guard `!({})` before {winner}, or narrow that token", tokens.join(" "))
                }
            };
            let (before, after) = loss.text.split_at(loss.meant.end);
            let wants_blank =
                rivals.blanks[0].is_empty() && before.ends_with(is_in_word) && after.starts_with(is_in_word);
            let blank =
                if wants_blank { "\nif a blank is to part them, declare `%skip /\\s+/;`" } else { "" };
            format!("{own}{blank}\nunder `%scannerless;` every match is followed, not only the longest")
        }
    }
}
