//! The EBNF of W3C recommendations with what REx adds to it, and plain BNF.
//!
//! Rules after `@terminals`, and each `A - B`, become patterns. No token may be empty, so a pattern that can be
//! becomes an optional token.

mod alphabet;
mod classes;
mod difference;
mod ended;
mod items;
mod lexer;
mod link;
mod lookahead;
mod patterns;
mod productions;
mod regular;
mod rules;
mod skips;
mod tokens;

use super::rules::{allowance, named};
use crate::fault::{Fault, Faults};
use crate::graph;
use crate::notation::lexemes::Lexemes;
use crate::source::{Source, Span};
use crate::syntax::{File, Import, Name, Options};
use alphabet::Alphabet;
use items::{Document, Form, Item, Production, Spacing};
use patterns::Patterns;
use rules::Lowering;
use std::collections::HashSet;
use tokens::Tokens;

pub(super) fn read(source: &Source, options: &Options, faults: &mut Faults) -> File {
    let files = source.pieces().map(|it| productions::read(&source.text[..it.end], it.start, faults));
    let document = link::link(files.collect());
    let uses = document.uses();
    let alphabet = Alphabet::of(&document, &uses).map_err(|fault| faults.push(*fault));
    let (Ok(()), Ok(alphabet)) = (faults.stop_at_errors(), alphabet) else { return File::default() };
    check_relations(&document, faults);
    let is_in_pattern = graph::reachable(&uses, pattern_roots(&document));
    let patterns = Patterns::new(&document.productions, &alphabet, &uses, &is_in_pattern);
    let mut deferred_errors = Vec::new();
    let is_rule = needed_rules(&document, &uses, options);
    let tokens = Tokens::new(&document, &is_rule, &patterns, &mut deferred_errors);

    let mut file = with_directives(&document, &is_rule, &is_in_pattern);
    let mut lowering =
        Lowering { document: &document, patterns: &patterns, tokens: &tokens, deferred_errors };
    let (mut on_demand, mut skips) = (Vec::new(), Vec::new());
    for (index, production) in document.productions.iter().enumerate() {
        if production.spacing == Spacing::Definition {
            skips.extend(skips::of_definition(&document, index, &patterns, faults));
        }
        if is_rule[index] {
            file.rules.push(lowering.rule(production));
        } else if production.is_lexical && production.is_named() {
            on_demand.push(lowering.token_as_rule(index));
        }
    }
    let Lowering { deferred_errors, .. } = lowering;
    tokens.declare(&mut file);
    file.tokens.extend(skips);
    file.starts.extend(start(&document, &is_rule, &uses));
    let counted = || document.productions.iter().filter(|production| production.is_named());
    let written_size = (counted().count(), counted().map(|production| production.alternatives.len()).sum());
    file.import = Some(Import { written_size, on_demand, deferred_errors, ..Import::default() });
    file
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    let mut lexer = lexer::Lexer::new(&text[start..]);
    Lexemes::starting_at(text, start, |before, rest| lexer.next(before, rest)).passed
}

fn name_of(production: &Production<'_>) -> Name {
    named(&production.name, production.name_span)
}

/// For each production, whether it becomes a rule. Those that only white space uses would just enlarge the lexer.
fn needed_rules(
    Document { productions, .. }: &Document<'_>,
    uses: &[Vec<u32>],
    options: &Options,
) -> Vec<bool> {
    let numbered = || (0..).zip(productions).filter(|(_, production)| !production.is_lexical);
    let definitions = numbered().filter(|(_, it)| it.spacing == Spacing::Definition);
    let is_skipped = graph::reachable(uses, definitions.map(|(index, _)| index));
    let roots =
        numbered().filter(|&(index, it)| !is_skipped[index as usize] || options.starts.contains(&it.name));
    let mut roots: Vec<u32> = roots.map(|(index, _)| index).collect();
    if roots.is_empty() {
        roots.extend(numbered().map(|(index, _)| index));
    }
    let is_used = graph::reachable(uses, roots);
    productions.iter().zip(is_used).map(|(production, is_used)| is_used && !production.is_lexical).collect()
}

fn with_directives(document: &Document<'_>, is_rule: &[bool], is_in_pattern: &[bool]) -> File {
    let rules = || {
        let all = document.productions.iter().zip(is_in_pattern);
        all.zip(is_rule).filter_map(|(rule, is_rule)| is_rule.then_some(rule))
    };
    let explicit = rules().filter(|(rule, _)| rule.spacing == Spacing::Explicit);
    // A rule that went into a pattern is in use, though no node of it is made.
    let absorbed: Vec<Name> =
        rules().filter(|(_, is_absorbed)| **is_absorbed).map(|it| name_of(it.0)).collect();
    let absorbed = (!absorbed.is_empty()).then(|| allowance("unreachable", absorbed));
    // REx has no `%word`, but delimiters and differences.
    let words = document.is_rex().then(|| allowance("missing-word", Vec::new()));
    File {
        is_scannerless: document.divider.is_none(),
        prefers_everywhere: !document.has_ordered_choice,
        prefers_first_everywhere: document.has_ordered_choice,
        skipless: explicit.map(|(rule, _)| name_of(rule)).collect(),
        allowances: absorbed.into_iter().chain(words).collect(),
        ..File::default()
    }
}

fn check_relations(document: &Document<'_>, faults: &mut Faults) {
    let mut check = |item: &Item<'_>| match item.form {
        Form::Name(name) => faults.push(Fault::undefined(item.span, name)),
        Form::Rule(index) if !document.productions[index].is_lexical => {
            let message = format!("`{}` is a rule, not a token", document.productions[index].name);
            faults.push(Fault::error("undefined", item.span, message));
        }
        _ => {}
    };
    document.preferences.iter().chain(&document.delimiters).flatten().for_each(|item| item.visit(&mut check));
}

/// The productions that must become patterns, with all that they use.
fn pattern_roots(document: &Document<'_>) -> Vec<u32> {
    let mut roots = Vec::new();
    let mut add_rules =
        |item: &Item<'_>| item.visit(&mut |it| roots.extend(it.rule().map(|rule| rule as u32)));
    document.delimiters.iter().for_each(|[delimiter, _]| add_rules(delimiter));
    for production in &document.productions {
        production.visit(|item| {
            if matches!(item.form, Form::Difference(_)) {
                add_rules(item);
            }
        });
    }
    let own =
        (0..).zip(&document.productions).filter(|(_, it)| it.is_lexical || it.spacing == Spacing::Definition);
    own.map(|(index, _)| index).chain(roots).collect()
}

/// The start rule, unless it is the first. REx starts from a rule that no other uses.
fn start(document: &Document<'_>, is_rule: &[bool], uses: &[Vec<u32>]) -> Option<Name> {
    let mut rules = (0..is_rule.len()).filter(|&index| is_rule[index]).peekable();
    let Some(&first) = rules.peek() else {
        return document.productions.iter().find(|it| it.is_lexical && it.is_named()).map(name_of);
    };
    let used: HashSet<usize> = uses.iter().flatten().map(|&used| used as usize).collect();
    let unused = rules.find(|rule| !used.contains(rule)).filter(|&rule| document.is_rex() && rule != first);
    unused.map(|rule| name_of(&document.productions[rule]))
}
