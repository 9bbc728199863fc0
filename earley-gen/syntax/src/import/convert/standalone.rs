//! Rewrites the rules of a standalone lexer as tokens and skips of the `.earley` notation, or says why it cannot.

use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::import::char_set::{self, CharSet};
use crate::import::rules::NOTHING;
use crate::limits;
use crate::source::Span;
use crate::standalone::{Ending, Extent, LexerRule, Mark, Outcome, Standalone};
use crate::syntax::{ExprKind, File, Role, Terminal, Times};
use regex_syntax::hir::{Hir, HirKind};
use std::collections::HashSet;

/// What the lexer's automaton tells of its tokens.
#[derive(Default)]
pub struct Findings {
    /// The spellings of those that win on some text.
    pub lexed: HashSet<String>,
    /// That of the token which takes a keyword once a letter is added to it.
    pub word: Option<String>,
}

/// What a pattern cannot say.
type Written = Result<String, &'static str>;

struct Printer<'s> {
    lexer: &'s Standalone,
    /// The rules that are being written out.
    open: Vec<u32>,
    size: usize,
}

pub fn as_tokens(file: &mut File, findings: &Findings, faults: &mut Faults) {
    let Some(lexer) = file.standalone.take() else { return };
    // For each token and for each skip, its patterns, each with the span of its rule.
    let (mut of_tokens, mut of_skips) = (ByName::default(), ByName::default());
    for &index in &lexer.modes[0] {
        let rule = &lexer.rules[index as usize];
        for (pattern, ending) in &rule.alternatives {
            let mut printer = Printer { lexer: &lexer, open: vec![index], size: 0 };
            match (check(rule, ending).and_then(|()| printer.choice(pattern)), &ending.outcome) {
                (Err(what), _) => faults.push(refusal(rule.span, what)),
                (Ok(text), Outcome::Token(name)) => of_tokens.group(name).push((text, rule.span)),
                (Ok(text), Outcome::Skip(name)) => of_skips.group(name).push((text, rule.span)),
                (Ok(_), Outcome::More) => {}
            }
        }
    }
    let (is_lexed, names) = (|name: &str| findings.lexed.contains(name), file.rule_names());
    let predicates: HashSet<String> =
        lexer.predicates.iter().map(|code| Standalone::failure_of(code)).collect();
    for rule in &mut file.rules {
        rule.visit_mut(|expr| match &expr.kind {
            ExprKind::Name(name, _) if predicates.contains(name) => {
                faults.push(refusal(expr.span, "a predicate"))
            }
            ExprKind::Name(name, _) if !names.contains(name) && !is_lexed(name) => expr.kind = NOTHING,
            ExprKind::Terminal(terminal) if !is_lexed(&terminal.to_string()) => expr.kind = NOTHING,
            _ => {}
        });
    }
    file.tokens.retain_mut(|token| {
        let Some(name) = token.name.as_ref().map(|name| name.text.clone()) else { return false };
        let patterns = if token.role == Role::Skip { of_skips.get(&name) } else { of_tokens.get(&name) };
        if patterns.is_empty() || token.role != Role::Skip && !is_lexed(&name) {
            return false;
        }
        if token.terminal.is_none() || patterns.len() > 1 {
            let texts: Vec<&str> = patterns.iter().map(|(text, _)| &**text).collect();
            token.terminal = Some(Terminal::Pattern(texts.join("|")));
        }
        if token.role == Role::Skip && (name.starts_with('/') || is_lexed(&name)) {
            token.name = None;
        } else if findings.word.as_ref() == Some(&name) {
            token.role = Role::Word;
        }
        token.span = Some(patterns[0].1);
        true
    });
    file.displays
        .retain(|display| matches!(&display.subject.kind, ExprKind::Name(name, _) if is_lexed(name)));
    // A keyword that no rule uses is still reserved.
    file.allowances.retain(|it| it.code.text != "unused-token");
    file.allow("unused-token");
}

fn refusal(span: Span, what: &str) -> Fault {
    Fault::error("unsupported", span, format!("the `.earley` notation cannot say this: it has {what}"))
        .help("use the grammar as it is; every command and `build` take it")
}

fn check(rule: &LexerRule, Ending { outcome, extent, changes }: &Ending) -> Result<(), &'static str> {
    let lacks = [
        (!changes.is_empty(), "a change of the lexer's mode"),
        (*outcome == Outcome::More, "a match that only starts a token"),
        (*extent != Extent::Whole, "a match of which only a part counts"),
        (rule.starts_line, "a match at the start of a line"),
    ];
    lacks.iter().find(|(is_there, _)| *is_there).map_or(Ok(()), |(_, what)| Err(what))
}

impl Printer<'_> {
    /// Without parentheses around it.
    fn choice(&mut self, pattern: &Hir) -> Written {
        match pattern.kind() {
            HirKind::Alternation(choices) => self.joined(choices, "|", Self::choice),
            _ => self.sequence(pattern),
        }
    }

    fn sequence(&mut self, pattern: &Hir) -> Written {
        match pattern.kind() {
            HirKind::Concat(parts) => self.joined(parts, "", Self::sequence),
            HirKind::Literal(text) => Ok(char_set::plain(&String::from_utf8_lossy(&text.0))),
            HirKind::Capture(group) if Mark::of(pattern).is_none() => self.sequence(&group.sub),
            HirKind::Repetition(repeat) => {
                let (min, max) = (repeat.min, repeat.max);
                let counts = format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string()));
                let times = Times { min, max }.operator().unwrap_or(&counts);
                Ok(self.atom(&repeat.sub)? + times + if repeat.greedy { "" } else { "?" })
            }
            HirKind::Empty => Ok(String::new()),
            _ => self.atom(pattern),
        }
    }

    fn atom(&mut self, pattern: &Hir) -> Written {
        match (Mark::of(pattern), pattern.kind()) {
            (Some(Mark::Call(rule)), _) => self.called(rule),
            (Some(Mark::Test(_)), _) => Err("a predicate"),
            (Some(Mark::EndOfText), _) => Err("the end of the text in a token"),
            (_, HirKind::Class(class)) => Ok(CharSet::of_class(class).to_string()),
            (_, HirKind::Literal(text)) if String::from_utf8_lossy(&text.0).chars().count() == 1 => {
                self.sequence(pattern)
            }
            _ => Ok(format!("({})", self.choice(pattern)?)),
        }
    }

    fn called(&mut self, rule: u32) -> Written {
        if self.open.contains(&rule) {
            return Err("a lexer rule that uses itself");
        } else if self.open.len() > limits::NESTING / 10 {
            return Err("lexer rules that use one another too deeply for one pattern");
        }
        self.open.push(rule);
        let patterns: Vec<Hir> =
            self.lexer.rules[rule as usize].alternatives.iter().map(|it| it.0.clone()).collect();
        let text = self.joined(&patterns, "|", Self::choice)?;
        self.open.pop();
        Ok(format!("({text})"))
    }

    fn joined(&mut self, parts: &[Hir], separator: &str, write: fn(&mut Self, &Hir) -> Written) -> Written {
        let text = parts.iter().map(|part| write(self, part)).collect::<Result<Vec<_>, _>>()?.join(separator);
        self.size += text.len();
        let is_too_large = self.size > limits::ALL_FRAGMENT_BYTES;
        if is_too_large { Err("a lexer rule that is too large for one pattern") } else { Ok(text) }
    }
}
