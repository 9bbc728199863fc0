//! The patterns of lex and flex.

use super::members::{Members, Unit};
use super::sections::is_in_name;
use crate::fault::Fault;
use crate::import::CharSet;
use crate::import::code::escape;
use crate::limits;
use crate::notation::lexemes::{Read, check_nesting, length_while, syntax_error};
use crate::source::Span;
use crate::standalone::Extent;
use crate::syntax::{Case, Times};
use regex_syntax::hir::{Hir, HirKind, Repetition};
use std::collections::HashMap;

const DEFINITION_ENDS: &str = "a definition ends here; put this in quotes to match it";

/// What `{NAME}` can stand for: the span of each pattern.
pub(super) type Definitions<'t> = HashMap<&'t str, Span>;

/// The pattern of a rule.
pub(super) struct Whole {
    /// With its trailing context.
    pub pattern: Hir,
    pub starts_line: bool,
    pub extent: Extent,
    pub end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Flex,
    /// A count such as `{2}` repeats all of the sequence before it.
    Posix,
    /// As in POSIX, and no definition stands in parentheses.
    Lex,
}

/// A definition that is being read as if its text stood in the place of its name.
struct Insertion {
    end: usize,
    /// Where the pattern goes on after the name.
    resumption: usize,
}

#[derive(Clone, Copy)]
struct Flags {
    case: Case,
    /// Whether `.` takes a line end.
    dot_takes_all: bool,
    ignores_space: bool,
}

pub(super) struct Reader<'t, 'd> {
    text: &'t str,
    at: usize,
    definitions: &'d Definitions<'t>,
    dialect: Dialect,
    flags: Flags,
    insertions: Vec<Insertion>,
    depth: usize,
    /// The items of all patterns so far, with the definitions written out.
    size: usize,
}

impl<'t, 'd> Reader<'t, 'd> {
    pub fn new(text: &'t str, definitions: &'d Definitions<'t>, case: Case, dialect: Dialect) -> Self {
        let flags = Flags { case, dot_takes_all: false, ignores_space: false };
        Self { text, at: 0, definitions, dialect, flags, insertions: Vec::new(), depth: 0, size: 0 }
    }

    pub fn whole(&mut self, start: usize) -> Read<Whole> {
        (self.at, self.depth) = (start, 0);
        self.insert_definitions()?;
        let (starts_line, head) = (self.eat("^"), self.choice()?);
        let mut tail = if self.eat("/") { vec![self.choice()?] } else { Vec::new() };
        tail.extend(self.eat("$").then(|| Hir::literal(*b"\n")));
        if !self.insertions.is_empty() {
            return Err(self.fault(DEFINITION_ENDS));
        } else if !is_end(self.rest()) {
            return Err(self.fault("this has no meaning here; put it in quotes to match it"));
        }
        let tail = Hir::concat(tail);
        let extent = match (length(&head), length(&tail)) {
            (_, Some(0)) => Extent::Whole,
            (_, Some(count)) => Extent::AllButLast(count),
            (Some(count), None) => Extent::First(count),
            (None, None) => {
                let message = "one side of a `/` must have a fixed length";
                return Err(Box::new(Fault::error("unsupported", Span::from(start..self.at), message)));
            }
        };
        Ok(Whole { pattern: Hir::concat(vec![head, tail]), starts_line, extent, end: self.at })
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.advance(if is_there { mark.len() } else { 0 });
        is_there
    }

    fn advance(&mut self, length: usize) {
        self.at += length;
        while let Some(ended) = self.insertions.pop_if(|insertion| insertion.end == self.at) {
            self.at = ended.resumption;
        }
    }

    /// What comes after the next `length` bytes, as far as it stands in one place.
    fn after(&self, length: usize) -> &'t str {
        let go_on = |at, insertion: &Insertion| if insertion.end == at { insertion.resumption } else { at };
        &self.text[self.insertions.iter().rev().fold(self.at + length, go_on)..]
    }

    /// Goes into the next definition if it gets no parentheses, as one that starts with `^` or ends with `$`.
    fn insert_definitions(&mut self) -> Read<()> {
        while let Some(name) = self.next_name()
            && let Some(&span) = self.definitions.get(name)
            && let text = &self.text[span.range()]
            && (self.dialect == Dialect::Lex || text.starts_with('^') || text.ends_with('$'))
        {
            let name = Span::from(self.at..self.at + name.len() + 2);
            self.count_item()?;
            check_nesting(self.insertions.len() + 1, name)?;
            self.insertions.push(Insertion { end: span.end, resumption: name.end });
            self.at = span.start;
            self.advance(0);
        }
        Ok(())
    }

    /// The name in the braces that come next.
    fn next_name(&self) -> Option<&'t str> {
        let rest = self.rest().strip_prefix('{')?;
        let (name, rest) = rest.split_at(length_while(rest, is_in_name));
        rest.starts_with('}').then_some(name)
    }

    fn count_item(&mut self) -> Read<()> {
        self.size += 1;
        let here = Span::empty(self.at);
        limits::check_at("the size of the patterns", self.size, limits::IMPORTED_PATTERNS, here)
    }

    fn fault(&self, message: &str) -> Box<Fault> {
        let length = self.rest().chars().next().map_or(0, char::len_utf8);
        syntax_error(Span::from(self.at..self.at + length), message)
    }

    fn choice(&mut self) -> Read<Hir> {
        let mut choices = vec![self.sequence()?];
        while self.eat("|") {
            choices.push(self.sequence()?);
        }
        Ok(Hir::alternation(choices))
    }

    fn sequence(&mut self) -> Read<Hir> {
        let (mut items, mut wrappings) = (Vec::new(), 0);
        while self.has_item()? {
            self.count_item()?;
            let here = Span::empty(self.at);
            let (mut item, mut depth) = (self.atom()?, self.depth + wrappings);
            while self.pass_filler()
                && let is_count = self.rest().starts_with('{')
                && let Some(Times { min, max }) = self.times()?
            {
                if is_count && self.dialect != Dialect::Flex {
                    items.push(item);
                    item = Hir::concat(std::mem::take(&mut items));
                    wrappings += 1;
                }
                depth += 1;
                check_nesting(depth, here)?;
                item = Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(item) });
            }
            items.push(item);
        }
        Ok(Hir::concat(items))
    }

    /// Passes what means nothing, and tells whether the pattern goes on.
    fn pass_filler(&mut self) -> bool {
        loop {
            let comment = |opener, closer| Some(self.rest().strip_prefix(opener)?.find(closer)? + 4);
            let free = comment("/*", "*/").unwrap_or(length_while(self.rest(), char::is_whitespace));
            match comment("(?#", ")").unwrap_or(if self.flags.ignores_space { free } else { 0 }) {
                0 => return !is_end(self.rest()),
                length => self.advance(length),
            }
        }
    }

    fn has_item(&mut self) -> Read<bool> {
        self.pass_filler();
        self.insert_definitions()?;
        let rest = self.rest();
        let is_anchor = rest.starts_with('$') && is_end(self.after(1));
        Ok(!(is_end(rest) || rest.starts_with(['|', ')', '/']) || is_anchor))
    }

    fn times(&mut self) -> Read<Option<Times>> {
        let [b'{', b'0'..=b'9', ..] = self.rest().as_bytes() else {
            return Ok(Times::read(&mut |operator| self.eat(operator)));
        };
        let counts = self.rest()[1..].split_once('}').map_or("", |(counts, _)| counts);
        let (min, max) = counts.split_once(',').unwrap_or((counts, counts));
        let times = match (min.parse(), max.parse()) {
            (Ok(min), _) if max.is_empty() => Times { min, max: None },
            (Ok(min), Ok(max)) if min <= max => Times { min, max: Some(max) },
            _ => return Err(self.fault("expected counts such as `{2}`, `{2,}` or `{2,5}`")),
        };
        self.advance(counts.len() + 2);
        Ok(Some(times))
    }

    fn atom(&mut self) -> Read<Hir> {
        let (start, mut units) = (self.at, Vec::new());
        if self.eat("(") {
            return self.nested(start, Self::group);
        } else if self.rest().starts_with('{') {
            return self.nested(start, Self::definition);
        } else if self.rest().starts_with('[') {
            return self.classes();
        } else if self.eat(".") {
            return Ok(CharSet::of((!self.flags.dot_takes_all).then_some('\n')).complement().to_pattern());
        } else if self.rest().starts_with(['*', '+', '?']) {
            return Err(self.fault("this repeats nothing; put it in quotes to match it"));
        } else if self.eat("\"") {
            while !self.eat("\"") {
                units.push(self.unit(start, "literal")?);
            }
        } else {
            units.push(self.unit(start, "escape")?);
            // The escapes of one character belong together.
            while matches!(units[..], [Unit::Byte(0xc2..), ..]) && self.sees_continuation() {
                units.push(self.unit(start, "escape")?);
            }
        }
        Ok(self.literal(&units))
    }

    fn sees_continuation(&self) -> bool {
        let escaped = self.rest().strip_prefix('\\').and_then(escape);
        escaped.is_some_and(|(character, _)| ('\u{80}'..'\u{c0}').contains(&character))
    }

    fn nested(&mut self, start: usize, inside: fn(&mut Self, usize) -> Read<Hir>) -> Read<Hir> {
        let flags = self.flags;
        self.depth += 1;
        check_nesting(self.depth, Span::from(start..start + 1))?;
        let pattern = inside(self, start);
        (self.flags, self.depth) = (flags, self.depth - 1);
        pattern
    }

    fn group(&mut self, start: usize) -> Read<Hir> {
        let (has_flags, mut is_on) = (self.eat("?"), true);
        while has_flags && !self.eat(":") {
            match self.rest().bytes().next() {
                Some(b'-') => is_on = false,
                Some(b'i') => self.flags.case = if is_on { Case::Ignored } else { Case::Exact },
                Some(b's') => self.flags.dot_takes_all = is_on,
                Some(b'x') => self.flags.ignores_space = is_on,
                _ => return Err(self.fault("expected `i`, `s`, `x`, `-` or `:`")),
            }
            self.at += 1;
        }
        let pattern = self.choice()?;
        if self.eat(")") { Ok(pattern) } else { Err(unclosed(start, "group")) }
    }

    fn definition(&mut self, start: usize) -> Read<Hir> {
        let name = self.next_name().ok_or_else(|| unclosed(start, "`{`"))?;
        let end = start + name.len() + 2;
        let span =
            *self.definitions.get(name).ok_or_else(|| Fault::undefined(Span::from(start..end), name))?;
        let outer = std::mem::take(&mut self.insertions);
        self.at = span.start;
        let pattern = self.choice()?;
        // Only a comment may follow.
        if !self.insertions.is_empty()
            || self.at < span.end && !self.text[self.at..span.end].trim_start().starts_with("/*")
        {
            return Err(self.fault(DEFINITION_ENDS));
        }
        (self.at, self.insertions) = (end, outer);
        self.advance(0);
        Ok(pattern)
    }

    /// A class, and those that `{-}` and `{+}` join to it.
    fn classes(&mut self) -> Read<Hir> {
        let mut members = self.class()?;
        loop {
            members = match (self.eat("{-}"), self.eat("{+}")) {
                (false, false) => return Ok(members.to_pattern()),
                (true, _) => members.join(&self.class()?, CharSet::without),
                (_, true) => members.join(&self.class()?, CharSet::union),
            };
        }
    }

    fn class(&mut self) -> Read<Members> {
        let (start, mut members) = (self.at, Members::default());
        if !self.eat("[") {
            return Err(self.fault("expected a class"));
        }
        let (is_negated, first) = (self.eat("^"), self.at);
        while self.at == first || !self.eat("]") {
            let added = match self.named_class()? {
                Some(named) => named,
                None => {
                    let low = self.unit(start, "class")?;
                    let is_range = !self.rest().starts_with("-]") && self.eat("-");
                    let high = if is_range { self.unit(start, "class")? } else { low };
                    let backwards =
                        || syntax_error(Span::from(start..self.at), "this range ends before it starts");
                    Members::range(low, high, self.flags.case).ok_or_else(backwards)?
                }
            };
            members = members.join(&added, CharSet::union);
        }
        Ok(if is_negated { members.complement() } else { members })
    }

    /// Reads `[:alpha:]` or `[:^alpha:]`.
    fn named_class(&mut self) -> Read<Option<Members>> {
        let Some(rest) = self.rest().strip_prefix("[:") else { return Ok(None) };
        let written = &rest[..length_while(rest, |it| it == '^' || it.is_ascii_alphabetic())];
        if !rest[written.len()..].starts_with(":]") {
            return Ok(None);
        }
        let name = written.trim_start_matches('^').to_ascii_lowercase();
        let is_caseless = self.flags.case == Case::Ignored && matches!(&*name, "lower" | "upper");
        let members = Members::named(if is_caseless { "alpha" } else { &name });
        let members = members.ok_or_else(|| self.fault("no class has this name"))?;
        self.at += written.len() + 4;
        Ok(Some(match written.starts_with('^') {
            // Flex finds this ambiguous, and adds nothing.
            true if is_caseless => Members::default(),
            true => members.complement(),
            false => members,
        }))
    }

    /// One character or escape of `what` starts at `start`.
    fn unit(&mut self, start: usize, what: &str) -> Read<Unit> {
        let is_escaped = self.eat("\\");
        let next = self.rest().chars().next().filter(|next| !matches!(next, '\n' | '\r'));
        let next = next.ok_or_else(|| unclosed(start, what))?;
        // Lex has no `\u`, and its `\x` has two digits at most.
        let digits = if next == 'x' { self.rest().get(..3).unwrap_or(self.rest()) } else { self.rest() };
        let escaped = escape(digits).filter(|_| is_escaped && !matches!(next, 'u' | 'U'));
        let (character, length) = escaped.unwrap_or((next, next.len_utf8()));
        self.advance(length);
        Ok(if escaped.is_some() && !character.is_ascii() {
            Unit::Byte(character as u8)
        } else {
            Unit::Character(character)
        })
    }

    fn literal(&self, units: &[Unit]) -> Hir {
        let (mut bytes, mut parts) = (Vec::new(), Vec::new());
        for &unit in units {
            match unit {
                Unit::Character(character) => bytes.extend_from_slice(character.to_string().as_bytes()),
                Unit::Byte(byte) => bytes.push(byte),
            }
        }
        let mut add =
            |unit| parts.extend(Members::range(unit, unit, self.flags.case).map(|it| it.to_pattern()));
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().for_each(|character| add(Unit::Character(character)));
            chunk.invalid().iter().for_each(|&byte| add(Unit::Byte(byte)));
        }
        Hir::concat(parts)
    }
}

fn is_end(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(char::is_whitespace)
}

fn unclosed(start: usize, what: &str) -> Box<Fault> {
    syntax_error(Span::from(start..start + 1), format!("this {what} is never closed"))
}

/// How many characters a pattern matches, if that is fixed.
fn length(pattern: &Hir) -> Option<u32> {
    match pattern.kind() {
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).chars().count() as u32),
        HirKind::Class(_) => Some(1),
        HirKind::Repetition(repeat) if repeat.max == Some(repeat.min) => {
            length(&repeat.sub)?.checked_mul(repeat.min)
        }
        HirKind::Repetition(_) => None,
        HirKind::Alternation(choices) => {
            length(choices.first()?).filter(|&first| choices[1..].iter().all(|it| length(it) == Some(first)))
        }
        kind => kind.subs().iter().try_fold(0_u32, |sum, part| sum.checked_add(length(part)?)),
    }
}
