//! ANTLR 4: combined and split grammars, with those that they import.

mod characters;
pub mod document;
mod left_recursion;
mod lexer;
mod lexer_rules;
mod parser_rules;
mod predicates;
mod vocabulary;

use super::rules::{self, allowance};
use crate::fault::{Fault, Faults};
use crate::source::{Source, Span};
use crate::standalone::{Outcome, Standalone};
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
    let needed = vocabulary_of(&document).into_iter().chain(document.imports);
    needed
        .map(|Word { text: name, span }| Inclusion { path: format!("{name}.g4"), span, end: text.len() })
        .collect()
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    document::lex(text, start).passed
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
    if let Some(fault) = missing_half(parsers[0], own_lexer, &lexer_rules) {
        faults.push(fault);
        return File::default();
    }
    let mut predicates = Predicates::new(&options.predicates);
    predicates.check(&[&lexer_rules[..], &parser_rules].concat(), faults);
    [parsers[0], lexers[0]].into_iter().for_each(|root| predicates::warn_of_superclass(root, faults));

    let is_set = setting(&lexers[0].options, "caseInsensitive").is_some_and(|value| value.text == "true");
    let case = if is_set || options.ignores_case { Case::Ignored } else { Case::Exact };
    let mut seen = HashSet::new();
    let modes = [FIRST_MODE].into_iter().chain(lexers.iter().flat_map(|it| &it.modes).copied());
    let modes: Vec<&str> = modes.filter(|&mode| seen.insert(mode)).collect();
    let mut translated =
        lexer_rules::Translator::new(&lexer_rules, &modes, &mut predicates, case).translate(faults);
    let listed: Vec<Word<'_>> = lexers.iter().chain(&parsers).flat_map(|it| &it.tokens).copied().collect();
    let mut vocabulary = Vocabulary::new(&lexer_rules, &translated, &listed, case);
    vocabulary.find_empty_tokens(&lexer_rules, &translated, faults);
    for rule in parser_rules.iter().filter(|_| own_lexer.is_none()) {
        rule.visit(|element| {
            // A bad literal is reported with its rule.
            if let ElementKind::Literal(text) = element.kind {
                _ = vocabulary.add_literal(text, element.span, case);
            }
        });
    }
    let rules =
        parser_rules::Translator::new(&mut vocabulary, &mut predicates, faults).translate(&parser_rules);

    let members = |mode: &&str| {
        let own = (0..).zip(&lexer_rules).filter(|(_, rule)| rule.mode == *mode && !rule.is_fragment);
        let implicit =
            (lexer_rules.len() as u32..).zip(&vocabulary.implicit_rules).filter(|_| *mode == FIRST_MODE);
        implicit.map(|(index, _)| index).chain(own.map(|(index, _)| index)).collect()
    };
    let modes = modes.iter().map(members).collect();
    translated.append(&mut vocabulary.implicit_rules);
    let standalone =
        Standalone { rules: translated, modes, reads_mark: true, predicates: predicates.codes() };
    if standalone.endings().any(|ending| ending.outcome == Outcome::More) {
        vocabulary.declare(Standalone::LEFTOVER, Role::Skip, lexers[0].name.span);
    }
    let written_size = (parser_rules.len(), parser_rules.iter().map(|rule| rule.alternatives.len()).sum());
    File {
        rules,
        tokens: vocabulary.tokens,
        displays: vocabulary.displays,
        starts: whole_text_rule(&parser_rules)
            .map(|name| rules::named(name.text, name.span))
            .into_iter()
            .collect(),
        prefers_first_everywhere: true,
        // Any rule of an ANTLR grammar can be started from.
        allowances: vec![allowance("unreachable", Vec::new())],
        standalone: Some(standalone),
        import: Some(Import { written_size, adds_inlined_rules: true, ..Import::default() }),
        ..File::default()
    }
}

impl<'t> Library<'t> {
    fn new(source: &'t Source, faults: &mut Faults) -> Self {
        let read = |span| {
            let name = Path::new(&source.file(source.locate(span).0).name).file_stem();
            (
                name.and_then(|name| name.to_str()).unwrap_or_default(),
                document::read(&source.text, span, faults),
            )
        };
        Self(source.pieces().map(read).collect())
    }

    fn named(&self, name: &str) -> Option<&Document<'t>> {
        let stem = name.rsplit('/').next();
        self.0.iter().find(|(own, _)| Some(*own) == stem).map(|(_, document)| document)
    }

    /// The lexer grammar of a split grammar: its `tokenVocab`, or else one that was given with it.
    fn lexer(&self) -> Option<&Document<'t>> {
        let (root, mut others) = (&self.0[0].1, self.0[1..].iter().map(|(_, document)| document));
        let given = others.find(|it| it.part == Part::Lexer).filter(|_| root.part == Part::Parser);
        vocabulary_of(root).and_then(|name| self.named(name.text)).or(given)
    }

    /// `root`, and then all that it imports, depth first.
    fn with_imports<'l>(&'l self, root: &'l Document<'t>) -> Vec<&'l Document<'t>> {
        let (mut all, mut pending) = (Vec::<&Document<'_>>::new(), vec![root]);
        while let Some(document) = pending.pop() {
            if all.iter().all(|&known| !std::ptr::eq(known, document)) {
                all.push(document);
                pending.extend(document.imports.iter().rev().filter_map(|name| self.named(name.text)));
            }
        }
        all
    }
}

/// Of the rules with one name, that of the earliest file counts.
fn rules_of<'d, 't>(documents: &[&'d Document<'t>], faults: &mut Faults) -> Vec<&'d Rule<'t>> {
    let (mut rules, mut known) = (Vec::new(), HashMap::new());
    for (index, document) in documents.iter().enumerate() {
        for rule in &document.rules {
            match *known.entry(rule.name.text).or_insert((index, rule.name.span)) {
                (_, span) if span == rule.name.span => rules.push(rule),
                (file, first) if file == index => {
                    faults.push(Fault::defined_twice(rule.name.span, rule.name.text, first))
                }
                _ => {}
            }
        }
    }
    rules
}

fn missing_half(
    root: &Document<'_>,
    lexer: Option<&Document<'_>>,
    lexer_rules: &[&Rule<'_>],
) -> Option<Fault> {
    let (message, help) = match root.part {
        Part::Lexer => {
            ("a lexer grammar has no rule to start from", "name the parser grammar, which brings this one in")
        }
        Part::Parser if lexer.is_none() && lexer_rules.is_empty() => (
            "this parser grammar names no lexer grammar",
            "name one in `options { tokenVocab = …; }`, or give its file with `--with`",
        ),
        _ => return None,
    };
    Some(Fault::error("import", root.name.span, message).help(help))
}

/// The first rule that has an `EOF`, and that no rule uses.
fn whole_text_rule<'t>(rules: &[&Rule<'t>]) -> Option<Word<'t>> {
    let used = parser_rules::used_names(rules);
    let is_whole = |rule: &&&Rule<'_>| {
        !used.contains(rule.name.text) && parser_rules::used_names(&[rule]).contains("EOF")
    };
    rules.iter().find(is_whole).map(|rule| rule.name)
}
