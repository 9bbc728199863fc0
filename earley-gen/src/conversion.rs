//! Rewrites a grammar in the `.earley` notation. For a standalone lexer, it proves that the result cuts text alike.

use crate::diagnostic::{Error, failure, located};
use crate::fault::{Fault, Faults};
use crate::grammar::{Id, Symbol, Token, TokenKind};
use crate::import::convert::names::valid;
use crate::import::convert::standalone::Findings;
use crate::syntax::{Options, Role, Terminal};
use crate::tables::lexer::{DEAD, START};
use crate::{Grammar, Notation, Output, Stages, Verdict, import};
use std::collections::{BTreeMap, HashSet, VecDeque};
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
    let lexed = lexer.states.iter().flat_map(|state| &state.accepts).filter_map(token);
    let mut words = BTreeMap::new();
    for keyword in &grammar.tokens {
        let Some(Terminal::Literal(text, _)) = &keyword.terminal else { continue };
        let last = text.chars().next_back().filter(|last| last.is_alphabetic());
        let state =
            last.map_or(DEAD, |last| text.chars().chain([last]).fold(START, |at, it| lexer.step(at, it)));
        let longer = lexer.states[state as usize].accepts.iter().filter_map(token);
        longer
            .filter(|word| word.terminal.is_none())
            .for_each(|word| *words.entry(&word.spelling).or_insert(0) += 1);
    }
    let word = words.into_iter().max_by_key(|&(_, count)| count).map(|(word, _)| word.clone());
    Findings { lexed: lexed.map(|token| token.spelling.clone()).collect(), word }
}

/// Reports what the `converted` grammar does otherwise.
fn compare(original: &Grammar, converted: Stages<'_>, faults: &mut Faults) {
    let Stages { grammar, lexer, .. } = original.__stages();
    if let Some(fault) = first_difference(original.__stages(), converted) {
        return faults.push(fault);
    }
    let hidden = lexer.hidden_by_each(grammar);
    let hides = |kind: &usize| hidden[*kind].as_ref().is_none_or(|others| !others.is_empty());
    let ties = converted.lexer.states.iter().any(|state| state.accepts.len() > 1);
    if ties || (0..grammar.token_count).any(|kind| hides(&kind)) {
        let message =
            "the converted grammar may take more texts, since only acceptable tokens compete in its lexer";
        let fault = Fault::warning("conversion", grammar.rule(grammar.entries[0]).name_span, message);
        faults.push(fault.note("a text that both take is cut into the same tokens"));
    }
    let mut loops = grammar.rules.iter().filter(|rule| rule.first_turn.is_some()).peekable();
    if loops.peek().is_some() && original.verdict() != Verdict::Unambiguous {
        for rule in loops {
            let message =
                "where precedence leaves two readings of this rule, the converted grammar may pick the other";
            let fault = Fault::warning("conversion", rule.name_span, message).in_rule(&rule.name);
            faults.push(fault.note(
                "ANTLR chooses the innermost operand first, and `%prefer first` the outermost operator",
            ));
        }
    }
}

/// Walks both lexers at once, to the shortest text on which another token wins.
fn first_difference(original: Stages<'_>, converted: Stages<'_>) -> Option<Fault> {
    let alphabets = [original, converted].map(|stages| &stages.lexer.alphabet);
    let starts = alphabets.iter().flat_map(|it| &it.ranges).filter_map(|&(start, _)| char::from_u32(start));
    let (mut characters, mut classes): (Vec<char>, _) =
        ((' '..='~').chain('\0'..='\x7f').chain(starts).collect(), HashSet::new());
    characters.retain(|&it| {
        !LOOKALIKES.contains(&it) && classes.insert(alphabets.map(|alphabet| alphabet.class(it)))
    });
    let (is_used, mut seen) = (used_tokens(converted), HashSet::from([[START; 2]]));
    let used = (0..is_used.len()).map(TokenKind::new).filter(|it| is_used[it.index()]);
    let used: HashSet<String> =
        used.map(|kind| name(converted, Some(&kind))).chain([name(converted, None)]).collect();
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
            let [meant_name, found_name] = [name(original, meant), name(converted, found)];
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
