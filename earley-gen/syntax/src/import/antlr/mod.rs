//! ANTLR 4: combined and split grammars, with those that they import.

mod characters;
pub mod document;
mod left_recursion;
mod lexer;
mod lexer_rules;
mod parser_rules;
mod predicates;
mod reader;
mod vocabulary;

use super::rules;
use crate::fault::{Fault, Faults};
use crate::source::{Source, Span};
use crate::standalone::Standalone;
use crate::syntax::{Case, File, Import, Inclusion, Options, Role};
use document::{Document, ElementKind, FIRST_MODE, Part, Rule, Word, setting};
use predicates::Predicates;
use std::collections::{HashMap, HashSet};
use std::path::Path;
use vocabulary::Vocabulary;

/// The files, each with its name.
struct Library<'t>(Vec<(&'t str, Document<'t>)>);

/// The files that a grammar needs beside it.
pub fn inclusions(text: &str) -> Vec<Inclusion> {
    let document = document::read(text, Span::from(0..text.len()), &mut Faults::default());
    let mut inclusions = Vec::new();
    for &Word { text: name, span } in vocabulary_of(&document).iter().chain(&document.imports) {
        inclusions.push(Inclusion { path: format!("{name}.g4"), span, end: text.len() });
    }
    inclusions
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    reader::lex(text, start).passed
}

/// The `tokenVocab` of a grammar that has no lexer of its own.
fn vocabulary_of<'t>(document: &Document<'t>) -> Option<Word<'t>> {
    let has_lexer = document.part == Part::Lexer || document.rules.iter().any(Rule::is_for_lexer);
    setting(&document.options, "tokenVocab").filter(|_| !has_lexer)
}

pub(super) fn read(source: &Source, options: &Options, faults: &mut Faults) -> File {
    let library = Library::new(source, faults);
    if faults.stop_at_errors().is_err() {
        return File::default();
    }
    let parsers = library.with_imports(&library.0[0].1);
    let own_lexer = library.lexer();
    let lexers = own_lexer.map_or_else(|| parsers.clone(), |lexer| library.with_imports(lexer));
    let (mut parser_rules, mut lexer_rules) = (rules_of(&parsers, faults), rules_of(&lexers, faults));
    parser_rules.retain(|rule| !rule.is_for_lexer());
    lexer_rules.retain(|rule| rule.is_for_lexer());
    if let Some(fault) = missing_half(parsers[0], own_lexer.is_some() || !lexer_rules.is_empty()) {
        faults.push(fault);
        return File::default();
    }
    let mut predicates = Predicates::new(&options.predicates);
    predicates.check(&[&lexer_rules[..], &parser_rules].concat(), faults);
    predicates::warn_of_superclass(parsers[0], faults);
    predicates::warn_of_superclass(lexers[0], faults);

    let is_set = setting(&lexers[0].options, "caseInsensitive").is_some_and(|value| value.text == "true");
    let case = if is_set || options.ignores_case { Case::Ignored } else { Case::Exact };
    let (mut modes, mut seen) = (vec![FIRST_MODE], HashSet::new());
    lexers.iter().for_each(|it| modes.extend_from_slice(&it.modes));
    modes.retain(|&mode| seen.insert(mode));
    let mut translated = lexer_rules::translate(&lexer_rules, &modes, &mut predicates, case, faults);
    let mut vocabulary = Vocabulary::new(&lexer_rules, &translated, case);
    for document in lexers.iter().chain(&parsers) {
        vocabulary.known.extend(document.tokens.iter().map(|name| name.text.to_owned()));
    }
    vocabulary.find_empty(&lexer_rules, &translated, faults);
    for rule in parser_rules.iter().filter(|_| own_lexer.is_none()) {
        rule.visit(|element| {
            // A bad literal is reported with its rule.
            if let ElementKind::Literal(text) = element.kind {
                _ = vocabulary.add_literal(text, element.span, case);
            }
        });
    }
    let mut used = HashSet::new();
    parser_rules.iter().for_each(|rule| used.extend(rule.uses()));
    let rules = parser_rules::translate(&parser_rules, &used, &mut vocabulary, &mut predicates, faults);

    // The rules for the literals of parser rules come last in the list, but win a tie.
    translated.append(&mut vocabulary.implicit_rules);
    let mut members = vec![Vec::new(); modes.len()];
    members[0].extend(lexer_rules.len() as u32..translated.len() as u32);
    for (index, rule) in lexer_rules.iter().enumerate().filter(|(_, rule)| !rule.is_fragment) {
        let Some(mode) = modes.iter().position(|&mode| mode == rule.mode) else { continue };
        members[mode].push(index as u32);
    }
    let standalone =
        Standalone { rules: translated, modes: members, reads_mark: true, predicates: predicates.open };
    if standalone.has_more() {
        vocabulary.declare(Standalone::LEFTOVER, Role::Skip, lexers[0].name.span);
    }
    let written_size = (parser_rules.len(), parser_rules.iter().map(|rule| rule.alternatives.len()).sum());
    let mut file = File {
        rules,
        tokens: vocabulary.tokens,
        displays: vocabulary.displays,
        prefers_first_everywhere: true,
        standalone: Some(standalone),
        import: Some(Import { written_size, adds_inlined_rules: true, ..Import::default() }),
        ..File::default()
    };
    // The default is the first rule that has an `EOF`, and that no rule uses. But any rule can be started from.
    let whole =
        parser_rules.iter().find(|rule| !used.contains(rule.name.text) && rule.uses().contains(&"EOF"));
    file.starts.extend(whole.map(|rule| rules::named(rule.name.text, rule.name.span)));
    file.allow("unreachable");
    file
}

impl<'t> Library<'t> {
    fn new(source: &'t Source, faults: &mut Faults) -> Self {
        let mut files = Vec::new();
        for span in source.pieces() {
            let stem = Path::new(&source.file(source.locate(span).0).name).file_stem().unwrap_or_default();
            files.push((stem.to_str().unwrap_or_default(), document::read(&source.text, span, faults)));
        }
        Self(files)
    }

    fn named(&self, name: &str) -> Option<&Document<'t>> {
        let stem = name.rsplit('/').next();
        self.0.iter().find(|(own, _)| Some(*own) == stem).map(|(_, document)| document)
    }

    /// The lexer grammar of a split grammar: its `tokenVocab`, or else one that was given with it.
    fn lexer(&self) -> Option<&Document<'t>> {
        let root = &self.0[0].1;
        let given = self.0[1..].iter().find(|(_, it)| root.part == Part::Parser && it.part == Part::Lexer);
        vocabulary_of(root).and_then(|name| self.named(name.text)).or(given.map(|(_, document)| document))
    }

    /// `root`, and then all that it imports, depth first.
    fn with_imports<'l>(&'l self, root: &'l Document<'t>) -> Vec<&'l Document<'t>> {
        let (mut all, mut pending) = (Vec::<&Document<'_>>::new(), vec![root]);
        while let Some(document) = pending.pop() {
            if all.iter().all(|&known| !std::ptr::eq(known, document)) {
                all.push(document);
                document.imports.iter().rev().for_each(|name| pending.extend(self.named(name.text)));
            }
        }
        all
    }
}

/// Of the rules with one name, that of the earliest file counts.
fn rules_of<'d, 't>(documents: &[&'d Document<'t>], faults: &mut Faults) -> Vec<&'d Rule<'t>> {
    let (mut rules, mut indexes) = (Vec::<&Rule<'_>>::new(), HashMap::new());
    for document in documents {
        let first_own = rules.len();
        for rule in &document.rules {
            let index = *indexes.entry(rule.name.text).or_insert(rules.len());
            if index == rules.len() {
                rules.push(rule);
            } else if index >= first_own {
                faults.push(Fault::defined_twice(rule.name.span, rule.name.text, rules[index].name.span));
            }
        }
    }
    rules
}

fn missing_half(root: &Document<'_>, has_lexer: bool) -> Option<Fault> {
    let (message, help) = match root.part {
        Part::Lexer => {
            ("a lexer grammar has no rule to start from", "name the parser grammar, which brings this one in")
        }
        Part::Parser if !has_lexer => (
            "this parser grammar names no lexer grammar",
            "name one in `options { tokenVocab = …; }`, or give its file with `--with`",
        ),
        _ => return None,
    };
    Some(Fault::error("import", root.name.span, message).help(help))
}
