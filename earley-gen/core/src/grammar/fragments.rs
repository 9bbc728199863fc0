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
    /// The index of each of the file's fragments, by its name.
    indexes: HashMap<&'f str, usize>,
    /// Each fragment written out, on one line and without capture groups. `None` if it has an error.
    texts: Vec<Option<String>>,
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
        let mut fragments = Self { file, indexes: HashMap::new(), texts: vec![None; list.len()], added: 0 };
        for (index, fragment) in list.iter().enumerate() {
            fragments.indexes.insert(&fragment.name.text, index);
        }
        let (mut uses, mut successors) = (Vec::new(), vec![Vec::new(); list.len()]);
        for (index, fragment) in list.iter().enumerate() {
            uses.push(Uses::find(&fragment.pattern, Some(fragment.span), faults));
            let Some(uses) = &uses[index] else { continue };
            for (name, _) in uses.names() {
                successors[index].extend(fragments.indexes.get(name).map(|&used| used as u32));
            }
        }
        // Each component comes after those that it uses. In a cycle, no fragment gets a text.
        for mut component in graph::components(&successors) {
            component.sort_unstable();
            let is_inside = |index| component.binary_search(&index).is_ok();
            if let Some(path) = graph::cycle_through(&successors, component[0], is_inside)
                && let Some(uses) = &uses[path[0] as usize]
            {
                faults.push(cycle(list, &path, uses));
            }
            for index in component {
                let Some(uses) = &uses[index as usize] else { continue };
                let Some(text) = fragments.splice(uses, faults) else { continue };
                fragments.texts[index as usize] = as_part(&text, list[index as usize].span, faults);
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
        let (mut parts, mut added) = (Vec::new(), 0);
        for (name, range) in uses.names() {
            let index = self.indexes.get(name);
            if let Some(part) = index.and_then(|&index| self.texts[index].as_deref()) {
                parts.push(part);
                added = part.len().saturating_add(added);
            } else if index.is_none() && !self.file.may_define(name) {
                let message = format!("there is no fragment `{name}`");
                let help = format!("define it with `%fragment {name} = /…/;`; a token is no fragment");
                faults.push(Fault::error("undefined", uses.span_of(range), message).help(help));
            }
        }
        if parts.len() < uses.ranges.len() {
            return None;
        }
        let total = self.added.saturating_add(added);
        let checked =
            limits::check("the bytes that fragments add to this pattern", added, limits::FRAGMENT_BYTES);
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
        for (index, range) in uses.ranges.iter().enumerate() {
            text = text + &uses.pattern[done..range.start] + opener + parts[index] + ")";
            done = range.end;
        }
        Some(text + &uses.pattern[done..])
    }
}

impl<'p> Uses<'p> {
    /// `(?&NAME)` does not count in a class, in a comment or after a backslash. To tell, each is replaced by a group
    /// of the same length, and counts if the pattern's parser finds that group.
    pub fn find(pattern: &'p str, span: Option<Span>, faults: &mut Faults) -> Option<Self> {
        let mut uses = Self { pattern, span, ranges: Vec::new(), is_spaced: false };
        for (start, _) in pattern.match_indices(OPENER) {
            let rest = &pattern[start + OPENER.len()..];
            let length = name_length(rest);
            if length > 0 && rest[length..].starts_with(')') {
                uses.ranges.push(start..start + OPENER.len() + length + 1);
            }
        }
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
        names = [&names[..SHOWN - 3], &["…"], &names[names.len() - 2..]].concat();
    }
    let message = format!("the fragment `{}` uses itself: {}", names[0], names.join(" → "));
    let fault = Fault::error("pattern", span, message);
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
