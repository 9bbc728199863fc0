//! ABNF (RFC 5234 and RFC 7405), scannerless over Unicode characters.

mod lexer;

use super::CharSet;
use super::finish::add_built_ins;
use super::rules::{self, EMPTY, NOTHING, Rules};
use crate::diagnostic::{Fault, Faults};
use crate::notation::lexemes::{self, Read, syntax_error};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, File, Import, Rule, Times};
use lexer::Kind;
use std::collections::HashMap;

/// The core rules of RFC 5234, appendix B.
const CORE: &str = r#"
    ALPHA = %d65-90 / %d97-122    BIT = "0" / "1"              CHAR = %d1-127        CR = %d13
    CRLF = CR LF                  CTL = %d0-31 / %d127         DIGIT = %d48-57       DQUOTE = %d34
    HTAB = %d9                    LF = %d10                    OCTET = %d0-255       SP = %d32
    VCHAR = %d33-126              LWSP = *(WSP / CRLF WSP)     WSP = SP / HTAB
    HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
"#;

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

#[derive(Default)]
struct Reader<'t> {
    rules: Rules,
    /// For each name in lower case, the spans of the name and the right side in its definition with `=`.
    definitions: HashMap<String, (Span, Span)>,
    /// The prose in the current rule.
    prose: Vec<(&'t str, Span)>,
    deferred_errors: Vec<(String, Fault)>,
}

pub(super) fn read(text: &str, faults: &mut Faults) -> File {
    let Reader { rules, definitions, mut deferred_errors, .. } = Reader::run(text, faults);
    let mut rules = rules.list;
    let key = |rule: &Rule| rule.name.text.to_ascii_lowercase();
    let mut on_demand = Reader::run(CORE, faults).rules.list;
    for rule in rules.iter_mut().filter(|rule| !definitions.contains_key(&key(rule))) {
        let (name, span) = (&rule.name.text, rule.name.span.unwrap_or_default());
        let Some(index) = on_demand.iter().position(|core| key(core) == key(rule)) else {
            let message = format!("`=/` adds to `{name}`, which this file never defines with `=`");
            faults.push(Fault::warning("undefined", span, message).in_rule(name));
            continue;
        };
        // The core rule is not in the file, so its alternatives get the span of the name.
        rule.alternatives.splice(0..0, rules::with_span(on_demand.remove(index), span).alternatives);
    }

    let mut spellings: HashMap<_, _> = rules.iter().map(|rule| (key(rule), rule.name.text.clone())).collect();
    on_demand.retain(|rule| !spellings.contains_key(&key(rule)));
    spellings.extend(on_demand.iter().map(|rule| (key(rule), rule.name.text.clone())));
    let respell = |name: &mut String| {
        if let Some(spelling) = spellings.get(&name.to_ascii_lowercase()) {
            name.clone_from(spelling);
        }
    };
    deferred_errors.iter_mut().for_each(|(name, _)| respell(name));
    for rule in rules.iter_mut().chain(&mut on_demand) {
        rule.visit_mut(|expr| {
            if let ExprKind::Name(name, _) = &mut expr.kind {
                respell(name);
            }
        });
    }
    on_demand.iter_mut().for_each(|rule| rule.name.span = None);
    let import = Import { names_ignore_case: true, deferred_errors, ..Import::default() };
    let mut file = rules::file(rules, import);
    let written = file.rules.len();
    add_built_ins(&mut file.rules, &mut on_demand);
    let core: Vec<_> = file.rules[written..].iter().map(|rule| rule.name.clone()).collect();
    file.allowances.extend((!core.is_empty()).then(|| rules::allowance("unreachable", core)));
    let import = file.import.take().map(|import| Import { on_demand, ..import });
    File { is_scannerless: true, prefers_everywhere: true, import, ..file }
}

fn is_at_rule(lexemes: &Lexemes<'_>) -> bool {
    matches!((lexemes.peek(), lexemes.ahead(1)), (Some(Kind::Name(_)), Some(Kind::Mark("=" | "=/"))))
}

impl<'t> Reader<'t> {
    fn run(text: &'t str, faults: &mut Faults) -> Self {
        let mut reader = Self::default();
        Lexemes::new(text, lexer::next).read_all(faults, is_at_rule, |lexemes| reader.rule(lexemes));
        reader
    }

    fn rule(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        let (name, span) = lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) => Some(name),
            _ => None,
        })?;
        let key = name.to_ascii_lowercase();
        let is_increment = lexemes.eat(&Kind::Mark("=/"));
        if !is_increment && !lexemes.eat(&Kind::Mark("=")) {
            return Err(lexemes.unexpected("`=` or `=/`"));
        }
        self.prose.clear();
        let (start, bodies) = (lexemes.span(), self.alternatives(lexemes)?);
        if !lexemes.is_done() && !is_at_rule(lexemes) {
            return Err(lexemes.unexpected("an element, `/` or the next rule"));
        }
        if !is_increment {
            let body = lexemes.since(start);
            if let Some(&(first, first_body)) = self.definitions.get(&key) {
                // RFCs state a rule in the text, and again in an appendix.
                let words = |span: Span| lexemes.text[span.range()].split_whitespace();
                if words(body).eq(words(first_body)) {
                    return Ok(());
                }
                return Err(Box::new(Fault::defined_twice(span, name, first).help("`=/` adds alternatives")));
            }
            self.definitions.insert(key.clone(), (span, body));
        }
        for &(prose, span) in &self.prose {
            let prose = prose.split_whitespace().collect::<Vec<_>>().join(" ");
            let message = format!("`{name}` needs the prose {prose}, which no parser can follow");
            let fault = Fault::error("prose", span, message).help("write in ABNF what it stands for");
            self.deferred_errors.push((key.clone(), fault.in_rule(name)));
        }
        self.rules.add(&key, name, span, bodies);
        Ok(())
    }

    fn alternatives(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Vec<Expr>> {
        lexemes.list(&Kind::Mark("/"), |lexemes| self.concatenation(lexemes))
    }

    fn concatenation(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Expr> {
        let (start, mut items) = (lexemes.span(), vec![self.repetition(lexemes)?]);
        while !matches!(lexemes.peek(), None | Some(Kind::Mark("/" | ")" | "]" | "=" | "=/")))
            && !is_at_rule(lexemes)
        {
            items.push(self.repetition(lexemes)?);
        }
        Ok(Expr::one_or(items, ExprKind::Sequence, lexemes.since(start)))
    }

    fn repetition(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Expr> {
        let (start, prose_before) = (lexemes.span(), self.prose.len());
        let Some(repeat @ &(Kind::Repeat(times) | Kind::List(times))) = lexemes.peek() else {
            return self.element(lexemes);
        };
        let is_list = matches!(repeat, Kind::List(_));
        lexemes.at += 1;
        let item = self.element(lexemes)?;
        let span = lexemes.since(start);
        let kind = match (times.min, times.max) {
            (1, _) if is_list => list(item, start),
            _ if is_list => {
                ExprKind::Repeat(Box::new(Expr { kind: list(item, start), span }), Times::OPTIONAL)
            }
            (_, Some(0)) => {
                self.prose.truncate(prose_before);
                EMPTY
            }
            (1, Some(1)) => item.kind,
            _ => ExprKind::Repeat(Box::new(item), times),
        };
        Ok(Expr { kind, span })
    }

    fn element(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Expr> {
        let span = lexemes.span();
        let kind = match lexemes.peek() {
            _ if is_at_rule(lexemes) => {
                return Err(syntax_error(lexemes.last_span(), "expected an element after this"));
            }
            Some(Kind::Mark("(")) => return self.group(lexemes, ")"),
            Some(Kind::Mark("[")) => {
                let kind = ExprKind::Repeat(Box::new(self.group(lexemes, "]")?), Times::OPTIONAL);
                return Ok(Expr { kind, span: lexemes.since(span) });
            }
            Some(Kind::Name(name)) => rules::reference(name),
            Some(Kind::Text(text, case)) => lexer::text_item(text, *case),
            Some(Kind::Set(set)) => set.to_item(),
            Some(Kind::Prose(prose)) => {
                self.prose.push((prose, span));
                NOTHING
            }
            _ => return Err(lexemes.unexpected("a name, a string, a number or a group")),
        };
        lexemes.at += 1;
        Ok(Expr { kind, span })
    }

    fn group(&mut self, lexemes: &mut Lexemes<'t>, closer: &'static str) -> Read<Expr> {
        let opener = lexemes.span();
        let choices = lexemes.group(&Kind::Mark(closer), closer, |lexemes| self.alternatives(lexemes))?;
        Ok(Expr::one_or(choices, ExprKind::Choice, lexemes.since(opener)))
    }
}

/// Items with a comma between them, and any blanks around that.
fn list(item: Expr, span: Span) -> ExprKind {
    let at = |kind| Expr { kind, span };
    let blanks = at(ExprKind::Repeat(Box::new(at(CharSet::of([' ', '\t']).to_item())), Times::ANY));
    let separator = at(ExprKind::Sequence(vec![blanks.clone(), at(rules::literal(",")), blanks]));
    ExprKind::Separated(Box::new([item, separator]))
}
