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

use super::rules::named;
use crate::fault::{Fault, Faults};
use crate::graph;
use crate::notation::lexemes::Lexemes;
use crate::source::{Source, Span};
use crate::syntax::{File, Import, Name, Options};
use alphabet::Alphabet;
use items::{Document, Form, Item, Production, Spacing};
use patterns::Patterns;
use rules::Lowering;
use tokens::Tokens;

pub(super) fn read(source: &Source, options: &Options, faults: &mut Faults) -> File {
    let mut files = Vec::new();
    for piece in source.pieces() {
        files.push(productions::read(&source.text[..piece.end], piece.start, faults));
    }
    let document = link::link(files);
    let alphabet = Alphabet::of(&document).map_err(|fault| faults.push(*fault));
    let (Ok(()), Ok(alphabet)) = (faults.stop_at_errors(), alphabet) else { return File::default() };
    check_relations(&document, faults);
    let is_in_pattern = graph::reachable(&document.uses, pattern_roots(&document));
    let patterns = Patterns::new(&document, &alphabet, &is_in_pattern);
    let mut deferred_errors = Vec::new();
    let is_rule = needed_rules(&document, options);
    let tokens = Tokens::new(&patterns, &is_rule, &mut deferred_errors);

    let mut file = with_directives(&document, &is_rule, &is_in_pattern);
    let mut lowering = Lowering { patterns: &patterns, tokens: &tokens, deferred_errors };
    let (mut on_demand, mut skips, mut written_size) = (Vec::new(), Vec::new(), (0, 0));
    for (index, production) in document.productions.iter().enumerate() {
        if production.is_named() {
            written_size = (written_size.0 + 1, written_size.1 + production.alternatives.len());
        }
        if production.spacing == Spacing::Definition {
            skips.extend(skips::of_definition(&patterns, index, faults));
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
    file.starts.extend(start(&document, &is_rule));
    file.import = Some(Import { written_size, on_demand, deferred_errors, ..Import::default() });
    file
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    let mut lexer = lexer::Lexer::new(&text[start..]);
    Lexemes::new(text, start, &mut |before, rest| lexer.next(before, rest)).passed
}

fn name_of(production: &Production<'_>) -> Name {
    named(&production.name, production.name_span)
}

/// For each production, whether it becomes a rule. Those that only white space uses would just enlarge the lexer.
fn needed_rules(document: &Document<'_>, options: &Options) -> Vec<bool> {
    let (uses, production) = (&document.uses, |index: u32| &document.productions[index as usize]);
    let rules = document.indexes_where(|it| !it.is_lexical);
    let definitions = document.indexes_where(|it| !it.is_lexical && it.spacing == Spacing::Definition);
    let (is_skipped, mut roots) = (graph::reachable(uses, definitions), rules.clone());
    roots.retain(|&index| !is_skipped[index as usize] || options.starts.contains(&production(index).name));
    let mut is_rule = graph::reachable(uses, if roots.is_empty() { rules } else { roots });
    document.indexes_where(|it| it.is_lexical).iter().for_each(|&index| is_rule[index as usize] = false);
    is_rule
}

fn with_directives(document: &Document<'_>, is_rule: &[bool], is_in_pattern: &[bool]) -> File {
    let (mut skipless, mut absorbed) = (Vec::new(), Vec::new());
    for (index, rule) in document.productions.iter().enumerate().filter(|(index, _)| is_rule[*index]) {
        skipless.extend((rule.spacing == Spacing::Explicit).then(|| name_of(rule)));
        absorbed.extend(is_in_pattern[index].then(|| name_of(rule)));
    }
    let mut file = File {
        is_scannerless: document.divider.is_none(),
        prefers_everywhere: !document.has_ordered_choice,
        prefers_first_everywhere: document.has_ordered_choice,
        skipless,
        ..File::default()
    };
    // A rule that went into a pattern is in use, though no node of it is made.
    file.allow_in("unreachable", absorbed);
    if document.is_rex() {
        // REx has no `%word`, but delimiters and differences.
        file.allow("missing-word");
    }
    file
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
    for item in document.preferences.as_flattened().iter().chain(document.delimiters.as_flattened()) {
        item.visit(&mut check);
    }
}

/// The productions that must become patterns, with all that they use.
fn pattern_roots(document: &Document<'_>) -> Vec<u32> {
    let mut roots = document.indexes_where(|it| it.is_lexical || it.spacing == Spacing::Definition);
    document.delimiters.iter().for_each(|[delimiter, _]| delimiter.add_uses(&mut roots));
    document.visit(&mut |item| {
        if matches!(item.form, Form::Difference(_)) {
            item.add_uses(&mut roots);
        }
    });
    roots
}

/// The start rule, unless it is the first. REx starts from a rule that no other uses.
fn start(document: &Document<'_>, is_rule: &[bool]) -> Option<Name> {
    let Some(first) = is_rule.iter().position(|&is_rule| is_rule) else {
        return document.productions.iter().find(|it| it.is_lexical && it.is_named()).map(name_of);
    };
    let mut is_top = is_rule.to_vec();
    document.uses.concat().iter().for_each(|&used| is_top[used as usize] = false);
    let top = is_top.iter().position(|&is_top| is_top)?;
    (document.is_rex() && top != first).then(|| name_of(&document.productions[top]))
}
