//! Rewrites a grammar in the `.earley` notation. For a standalone lexer, it proves that the result cuts text alike.

use crate::diagnostic::{Error, failure, located};
use crate::fault::{Fault, Faults};
use crate::grammar::{Id, Symbol, Token, TokenKind};
use crate::import::convert::names::valid;
use crate::import::convert::standalone::Findings;
use crate::syntax::{Options, Role, Terminal};
use crate::tables::lexer::{DEAD, START};
use crate::{Grammar, Notation, Output, Stages, Verdict, import};
use std::collections::{HashMap, HashSet, VecDeque};
use std::sync::Arc;

/// Unicode gives these the case of an ASCII letter, and ANTLR and lex do not.
const LOOKALIKES: [char; 2] = ['\u{17f}', '\u{212a}'];

pub(crate) fn convert(grammar: &Grammar, notation: Notation, options: &Options) -> Result<Output, Error> {
    let (stages, mut faults) = (grammar.__stages(), Faults::default());
    let text = import::convert(notation, stages.source, options, &findings(stages), &mut faults);
    if stages.grammar.standalone.is_some() && faults.stop_at_errors().is_ok() {
        match Grammar::new(&text) {
            Ok(converted) => compare(grammar, converted.__stages(), &mut faults),
            Err(error) => faults.push(refusal(None, error.diagnostics()[0].message())),
        }
    }
    if faults.stop_at_errors().is_err() {
        return Err(failure(located(faults, &Arc::new(stages.source.clone()))));
    }
    Ok(Output { text, warnings: grammar.conversion_warnings(faults) })
}

fn refusal(token: Option<&Token>, why: &str) -> Fault {
    let message = format!("the `.earley` notation cannot say the same: {why}");
    Fault::error("unsupported", token.and_then(|token| token.span), message)
        .help("use the grammar as it is; every command and `build` take it")
}

fn findings(Stages { grammar, lexer, .. }: Stages<'_>) -> Findings {
    if grammar.standalone.is_none() {
        return Findings::default();
    }
    let token =
        |kind: &TokenKind| Some(&grammar.tokens[kind.index()]).filter(|token| token.role != Role::Skip);
    let mut findings = Findings::default();
    for state in &lexer.states {
        state.accepts.iter().filter_map(token).for_each(|it| _ = findings.lexed.insert(it.spelling.clone()));
    }
    // The word is the pattern that takes the most keywords once their last letter is doubled.
    let (mut counts, mut best) = (HashMap::<&str, usize>::new(), None);
    for keyword in &grammar.tokens {
        let Some(Terminal::Literal(text, _)) = &keyword.terminal else { continue };
        let Some(last) = text.chars().next_back().filter(|last| last.is_alphabetic()) else { continue };
        let state = lexer.step(text.chars().fold(START, |state, next| lexer.step(state, next)), last);
        for word in lexer.states[state as usize].accepts.iter().filter_map(token) {
            if word.terminal.is_none() {
                let count = counts.entry(&word.spelling).or_insert(0);
                *count += 1;
                best = best.max(Some((*count, &word.spelling)));
            }
        }
    }
    findings.word = best.map(|(_, word)| word.clone());
    findings
}

/// Reports what the `converted` grammar does otherwise.
fn compare(original: &Grammar, converted: Stages<'_>, faults: &mut Faults) {
    let Stages { grammar, lexer, .. } = original.__stages();
    if let Some(fault) = first_difference(original.__stages(), converted) {
        return faults.push(fault);
    }
    let hidden = lexer.hidden_by_each(grammar);
    let hides = |kind: usize| hidden[kind].as_ref().is_none_or(|others| !others.is_empty());
    let ties = converted.lexer.states.iter().any(|state| state.accepts.len() > 1);
    if ties || (0..grammar.token_count).any(hides) {
        let message =
            "the converted grammar may take more texts, since only acceptable tokens compete in its lexer";
        let fault = Fault::warning("conversion", grammar.rule(grammar.entries[0]).name_span, message);
        faults.push(fault.note("a text that both take is cut into the same tokens"));
    }
    for rule in &grammar.rules {
        if rule.first_turn.is_some() && original.verdict() != Verdict::Unambiguous {
            let message =
                "where precedence leaves two readings of this rule, the converted grammar may pick the other";
            let note =
                "ANTLR chooses the innermost operand first, and `%prefer first` the outermost operator";
            faults.push(Fault::warning("conversion", rule.name_span, message).in_rule(&rule.name).note(note));
        }
    }
}

/// Walks both lexers at once, to the shortest text on which another token wins.
fn first_difference(original: Stages<'_>, converted: Stages<'_>) -> Option<Fault> {
    let (one, other) = (&original.lexer.alphabet, &converted.lexer.alphabet);
    // One character for each pair of classes, and a printable one if there is any.
    let (mut characters, mut classes) = (Vec::new(), HashSet::new());
    let mut add = |code: u32| {
        let character = char::from_u32(code).filter(|it| !LOOKALIKES.contains(it));
        characters.extend(character.filter(|&it| classes.insert([one.class(it), other.class(it)])));
    };
    (0x20..0x7f).chain(0..0x80).for_each(&mut add);
    one.ranges.iter().chain(&other.ranges).for_each(|&(start, _)| add(start));
    let (is_used, mut used, mut seen) = (used_tokens(converted), HashSet::new(), HashSet::new());
    for kind in (0..is_used.len()).filter(|&kind| is_used[kind]) {
        used.insert(name(converted, Some(&TokenKind::new(kind))));
    }
    used.insert(name(converted, None));
    seen.insert([START; 2]);
    let mut walks = VecDeque::from([([START; 2], String::new())]);
    while let Some((states, text)) = walks.pop_front() {
        for &character in &characters {
            let next =
                [original.lexer.step(states[0], character), converted.lexer.step(states[1], character)];
            if next == [DEAD; 2] || !seen.insert(next) {
                continue;
            }
            let text = format!("{text}{character}");
            let meant = original.lexer.states[next[0] as usize].accepts.first();
            let found =
                converted.lexer.states[next[1] as usize].accepts.iter().find(|it| is_used[it.index()]);
            let (meant_name, found_name) = (name(original, meant), name(converted, found));
            // No text with an unused token is taken.
            if meant_name != found_name && used.contains(&meant_name) {
                let why = format!("its lexer would make {found_name} of {text:?}, and not {meant_name}");
                return Some(refusal(meant.map(|meant| &original.grammar.tokens[meant.index()]), &why));
            }
            walks.push_back((next, text));
        }
    }
    None
}

/// For each token, whether a parser can take it. Skips count.
fn used_tokens(Stages { grammar, written, .. }: Stages<'_>) -> Vec<bool> {
    let (mut is_used, reachable) = (vec![false; grammar.token_count], written.reachable());
    for (_, edge) in written.edges().filter(|&(state, _)| reachable[written.state(state).rule.index()]) {
        if let Symbol::Token(token) = edge.symbol {
            is_used[token.index()] = true;
        }
    }
    is_used.resize(grammar.tokens.len(), true);
    is_used
}

fn name(Stages { grammar, .. }: Stages<'_>, kind: Option<&TokenKind>) -> String {
    match kind.map(|kind| &grammar.tokens[kind.index()]) {
        None => "nothing".to_owned(),
        Some(token) if token.role == Role::Skip => "a skip".to_owned(),
        Some(token) if token.is_named => valid(&token.spelling),
        Some(token) => token.spelling.clone(),
    }
}
