//! Writes fragments out in the patterns that use them. The result is a pattern that stands on its own, so no
//! later stage knows of fragments.

use super::pattern;
use crate::fault::{Fault, Faults};
use crate::notation::lexer::name_length;
use crate::source::Span;
use crate::syntax::{File, Fragment};
use crate::{graph, limits};
use regex_syntax::ast::{Ast, Flag, Flags, GroupKind};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

const OPENER: &str = "(?&";

pub(super) struct Fragments<'f> {
    file: &'f File,
    /// Each fragment written out, on one line and without capture groups. `None` if it has an error.
    texts: HashMap<&'f str, Option<String>>,
    /// The bytes that fragments have added to all patterns so far.
    added: usize,
}

/// A well-formed pattern, and where it uses fragments.
pub struct Uses<'p> {
    pattern: &'p str,
    span: Option<Span>,
    /// Each `(?&NAME)`, in order.
    ranges: Vec<Range<usize>>,
    /// Whether it turns the flag `x` on or off.
    is_spaced: bool,
}

impl<'f> Fragments<'f> {
    pub fn new(file: &'f File, faults: &mut Faults) -> Self {
        let list = &file.fragments;
        let texts = list.iter().map(|fragment| (&*fragment.name.text, None)).collect();
        let mut fragments = Self { file, texts, added: 0 };
        let indexes: HashMap<&str, u32> = list.iter().map(|fragment| &*fragment.name.text).zip(0..).collect();
        let uses: Vec<_> = list.iter().map(|it| Uses::find(&it.pattern, Some(it.span), faults)).collect();
        let used = |uses: &Option<Uses<'_>>| {
            uses.iter().flat_map(Uses::names).filter_map(|(name, _)| indexes.get(name).copied()).collect()
        };
        let successors: Vec<Vec<u32>> = uses.iter().map(used).collect();
        // Each component comes after those that it uses. In a cycle, no fragment gets a text.
        for mut component in graph::components(&successors) {
            component.sort_unstable();
            let is_inside = |index| component.binary_search(&index).is_ok();
            if let Some(path) = graph::cycle_through(&successors, component[0], is_inside) {
                uses[path[0] as usize].iter().for_each(|uses| faults.push(cycle(list, &path, uses)));
            }
            for index in component.into_iter().map(|index| index as usize) {
                let text = uses[index].as_ref().and_then(|uses| fragments.splice(uses, faults));
                let text = text.and_then(|text| as_part(&text, list[index].span, faults));
                fragments.texts.insert(&list[index].name.text, text);
            }
        }
        fragments
    }

    /// The pattern with its fragments written out. If it gives `None`, an error has been reported.
    pub fn expand(&mut self, pattern: &str, span: Option<Span>, faults: &mut Faults) -> Option<String> {
        if !pattern.contains(OPENER) {
            return Some(pattern.to_owned());
        }
        self.splice(&Uses::find(pattern, span, faults)?, faults)
    }

    fn splice(&mut self, uses: &Uses<'_>, faults: &mut Faults) -> Option<String> {
        for (name, range) in uses.names() {
            if !self.texts.contains_key(name) && !self.file.may_define(name) {
                let fault =
                    Fault::error("undefined", uses.span_of(range), format!("there is no fragment `{name}`"));
                faults.push(
                    fault.help(format!("define it with `%fragment {name} = /…/;`; a token is no fragment")),
                );
            }
        }
        let parts: Vec<&str> =
            uses.names().map(|(name, _)| self.texts.get(name)?.as_deref()).collect::<Option<_>>()?;
        let added = parts.iter().fold(0, |sum, part| part.len().saturating_add(sum));
        let checked =
            limits::check("the bytes that fragments add to this pattern", added, limits::FRAGMENT_BYTES);
        let total = self.added.saturating_add(added);
        let what = "the bytes that fragments add to all patterns";
        if let Err(passed) = checked.and(limits::check(what, total, limits::ALL_FRAGMENT_BYTES)) {
            let fault = Fault::limit(uses.span, &format!("the number of {}", passed.what), passed.limit);
            faults.push(fault.help("each use is a copy; use a repetition, or write a part as rules"));
            return None;
        }
        self.added = total;
        // A blank in a fragment is a blank, even if its user ignores them.
        let opener = if uses.is_spaced { "(?-x:" } else { "(?:" };
        let (mut text, mut done) = (String::new(), 0);
        for (range, part) in uses.ranges.iter().zip(parts) {
            text.extend([&uses.pattern[done..range.start], opener, part, ")"]);
            done = range.end;
        }
        Some(text + &uses.pattern[done..])
    }
}

impl<'p> Uses<'p> {
    /// `(?&NAME)` is no use in a class, in a comment or after a backslash. The pattern's parser tells, once each
    /// is made a group of the same length.
    pub fn find(pattern: &'p str, span: Option<Span>, faults: &mut Faults) -> Option<Self> {
        let candidate = |(start, _): (usize, &str)| {
            let rest = &pattern[start + OPENER.len()..];
            let length = name_length(rest);
            (length > 0 && rest[length..].starts_with(')')).then(|| start..start + OPENER.len() + length + 1)
        };
        let ranges = pattern.match_indices(OPENER).filter_map(candidate).collect();
        let mut uses = Self { pattern, span, ranges, is_spaced: false };
        let mut ast = pattern::syntax(&uses.as_groups(), span).map_err(|fault| faults.push(*fault)).ok()?;
        let mut groups = HashSet::new();
        visit(&mut ast, &mut |ast| {
            let flags = match ast {
                Ast::Group(group) => {
                    groups.insert(group.span.start.offset);
                    group.flags()
                }
                Ast::Flags(set) => Some(&set.flags),
                _ => None,
            };
            uses.is_spaced |= flags.is_some_and(|flags| flags.flag_state(Flag::IgnoreWhitespace).is_some());
        });
        uses.ranges.retain(|range| groups.contains(&range.start));
        // Its own errors are found here, where their offsets are still those of the file.
        pattern::parse(&uses.as_groups(), span).map_err(|fault| faults.push(*fault)).ok()?;
        Some(uses)
    }

    /// The pattern with `(?:___)` for each use.
    fn as_groups(&self) -> String {
        let mut text = self.pattern.to_owned();
        for range in &self.ranges {
            text.replace_range(range.clone(), &format!("(?:{})", "_".repeat(range.len() - OPENER.len() - 1)));
        }
        text
    }

    pub fn names(&self) -> impl Iterator<Item = (&'p str, &Range<usize>)> {
        self.ranges.iter().map(|range| (&self.pattern[range.start + OPENER.len()..range.end - 1], range))
    }

    fn span_of(&self, range: &Range<usize>) -> Option<Span> {
        self.span.map(|span| Span::from(span.start + 1 + range.start..span.start + 1 + range.end))
    }
}

/// `path` starts and ends with the fragment that has these `uses`.
fn cycle(list: &[Fragment], path: &[u32], uses: &Uses<'_>) -> Fault {
    const SHOWN: usize = 12;
    let mut names: Vec<&str> = path.iter().map(|&index| &*list[index as usize].name.text).collect();
    let span = uses.names().find(|(name, _)| *name == names[1]).and_then(|(_, range)| uses.span_of(range));
    if names.len() > SHOWN {
        names.splice(SHOWN - 3..names.len() - 2, ["…"]);
    }
    let fault = Fault::error(
        "pattern",
        span,
        format!("the fragment `{}` uses itself: {}", names[0], names.join(" → ")),
    );
    fault.help("a pattern cannot be recursive; use a repetition, or write this as rules")
}

/// Drops the comments and line ends of `(?x)`, and the captures, which would count as those of an `until` opener.
fn as_part(text: &str, span: Span, faults: &mut Faults) -> Option<String> {
    let mut ast = pattern::syntax(text, Some(span)).map_err(|fault| faults.push(*fault)).ok()?;
    visit(&mut ast, &mut |ast| match ast {
        Ast::Group(group) if group.is_capturing() => {
            group.kind = GroupKind::NonCapturing(Flags { span: group.span, items: Vec::new() });
        }
        _ => {}
    });
    Some(ast.to_string())
}

/// The parser has limited the depth.
fn visit(ast: &mut Ast, action: &mut dyn FnMut(&mut Ast)) {
    action(ast);
    let parts: &mut [Ast] = match ast {
        Ast::Group(group) => std::slice::from_mut(&mut group.ast),
        Ast::Repetition(repetition) => std::slice::from_mut(&mut repetition.ast),
        Ast::Alternation(alternation) => &mut alternation.asts,
        Ast::Concat(concat) => &mut concat.asts,
        _ => &mut [],
    };
    parts.iter_mut().for_each(|part| visit(part, action));
}
