//! Adds the alternatives of `|=` to their rules.

use super::refuse;
use crate::by_name::ByName;
use crate::fault::{Fault, Faults};
use crate::sets::distinct;
use crate::shape;
use crate::source::Span;
use crate::syntax::{Alternative, Annotation, Associativity, Extension, File, Name, Rule, Side};
use std::collections::VecDeque;

/// How many names of alternatives a message lists.
const SHOWN_NAMES: usize = 20;

/// A rule's levels as a linked list, so that a level keeps its number while others are put in.
struct Ladder {
    levels: Vec<Level>,
    tightest: u32,
    /// The levels on which the alternatives of each name stand.
    named: ByName<u32>,
}

struct Level {
    associativity: Associativity,
    above: Option<u32>,
    below: Option<u32>,
}

pub fn extend(file: &mut File, faults: &mut Faults) {
    let mut by_name = ByName::default();
    for extension in std::mem::take(&mut file.extensions) {
        by_name.group(&extension.rule.name.text).push(extension);
    }
    // For each rule that is added to, the new indexes of its own alternatives.
    let (mut moves, mut refusals, mut rules) =
        (ByName::default(), Vec::new(), std::mem::take(&mut file.rules));
    for rule in &mut rules {
        let extensions = by_name.take(&rule.name.text);
        if extensions.is_empty() {
            continue;
        }
        file.extended.insert(rule.name.text.clone(), extensions.iter().map(|it| it.rule.span).collect());
        // They are in the order of the file, and so can be searched.
        let own: Vec<Span> = rule.alternatives.iter().map(|it| it.span).collect();
        extend_rule(rule, extensions, file, &mut refusals);
        let moved = moves.group(&rule.name.text);
        *moved = vec![0; own.len()];
        for (index, alternative) in rule.alternatives.iter().enumerate() {
            let Ok(before) = own.binary_search(&alternative.span) else { continue };
            moved[before] = index;
        }
    }
    file.rules = rules;
    for Annotation { rule, index, .. } in &mut file.annotations {
        *index = *moves.get(rule).get(*index).unwrap_or(index);
    }
    let tokens = file.token_names();
    for left_over in &by_name.groups {
        for Extension { rule: Rule { name: Name { text, span }, .. }, .. } in left_over {
            if tokens.contains(text) {
                let fault = Fault::error("undefined", *span, format!("`{text}` is a token, not a rule"));
                refusals
                    .push(fault.help(format!("`|=` adds to rules; replace it with `%override {text} = …;`")));
            } else if !file.may_define(text) {
                let fault = Fault::error("undefined", *span, format!("there is no rule `{text}` to add to"));
                refusals.push(fault.help("import the file that defines it, or write `=` to define it here"));
            }
        }
    }
    refuse(file, faults, refusals);
}

fn extend_rule(rule: &mut Rule, extensions: Vec<Extension>, file: &File, refusals: &mut Vec<Fault>) {
    // An anchor may be an alternative that a later `|=` adds, so the extension waits for that name.
    let (mut ladder, mut due, mut waiting) =
        (Ladder::of(rule), VecDeque::from(extensions), ByName::default());
    while let Some(extension) = due.pop_front() {
        if let Some((_, name)) =
            extension.anchor.as_ref().filter(|it| ladder.named.get(&it.1.text).is_empty())
        {
            waiting.group(&name.text).push(extension);
            continue;
        }
        match check_parameters(rule, &extension.rule).and_then(|()| ladder.place(extension)) {
            Ok(added) => {
                for name in added.iter().filter_map(|alternative| alternative.name.as_ref()) {
                    due.extend(waiting.take(name));
                }
                rule.alternatives.extend(added);
            }
            Err(fault) => refusals.push(fault.related(rule.name.span.unwrap_or_default(), "defined here")),
        }
    }
    ladder.renumber(rule);
    let known = distinct(ladder.named.indexes.into_keys().collect());
    let help = match known.len().min(SHOWN_NAMES) {
        0 => "name one with `-> name`, or `%override` the rule".to_owned(),
        shown => format!("it has `{}`", known[..shown].join("`, `")),
    };
    for unanchored in &waiting.groups {
        for extension in unanchored {
            if let Some((_, Name { text, span })) = &extension.anchor
                && !file.may_define(text)
            {
                let message = format!("`{}` has no alternative named `{text}`", rule.name.text);
                refusals.push(Fault::error("undefined", *span, message).help(&help));
            }
        }
    }
}

fn check_parameters(rule: &Rule, added: &Rule) -> Result<(), Box<Fault>> {
    let (name, parameters) = (&rule.name.text, shape::texts(&rule.parameters));
    if parameters == shape::texts(&added.parameters) {
        return Ok(());
    }
    let head =
        if parameters.is_empty() { name.clone() } else { format!("{name}<{}>", parameters.join(", ")) };
    let fault =
        Fault::error("template", added.name.span, format!("these are not the parameters of `{name}`"));
    Err(Box::new(fault.help(format!("write `{head} |=`"))))
}

impl Ladder {
    fn of(rule: &Rule) -> Self {
        let mut ladder = Self { levels: Vec::new(), tightest: 0, named: ByName::default() };
        for &associativity in levels_of(rule) {
            ladder.insert(associativity, (ladder.levels.len() as u32).checked_sub(1), None);
        }
        ladder.note_names(&rule.alternatives);
        ladder
    }

    fn note_names(&mut self, alternatives: &[Alternative]) {
        for Alternative { name, level, .. } in alternatives {
            let Some(name) = name else { continue };
            let levels = self.named.group(name);
            levels.extend((levels.last() != Some(level)).then_some(*level));
        }
    }

    fn insert(&mut self, associativity: Associativity, above: Option<u32>, below: Option<u32>) -> u32 {
        let level = self.levels.len() as u32;
        self.levels.push(Level { associativity, above, below });
        match above {
            Some(above) => self.levels[above as usize].below = Some(level),
            None => self.tightest = level,
        }
        if let Some(below) = below {
            self.levels[below as usize].above = Some(level);
        }
        level
    }

    /// Gives the added alternatives, each with its level in this list.
    fn place(&mut self, Extension { mut rule, anchor }: Extension) -> Result<Vec<Alternative>, Box<Fault>> {
        let (side, level) = match &anchor {
            Some((side, name)) => (*side, self.level_of(name)?),
            None => (Side::At, self.tightest),
        };
        let Level { associativity, above, below } = self.levels[level as usize];
        let mut between = |mut above: Option<u32>, below| -> Vec<u32> {
            levels_of(&rule).iter().map(|&it| *above.insert(self.insert(it, above, below))).collect()
        };
        let levels = match side {
            Side::Above => between(above, Some(level)),
            Side::Below => between(Some(level), below),
            Side::At if rule.levels.is_empty() || rule.levels == [associativity] => vec![level],
            Side::At => {
                let message = "this joins a level, so it cannot have levels or an associativity of its own";
                let help = "write `|= %above name` or `|= %below name` for new levels beside the alternative `-> name`";
                return Err(Box::new(Fault::error("level", rule.name.span, message).help(help)));
            }
        };
        rule.alternatives.iter_mut().for_each(|it| it.level = levels[it.level as usize]);
        rule.docs.append(&mut rule.alternatives[0].docs);
        rule.alternatives[0].docs = rule.docs;
        self.note_names(&rule.alternatives);
        Ok(rule.alternatives)
    }

    fn level_of(&self, Name { text, span }: &Name) -> Result<u32, Box<Fault>> {
        if let [only] = *self.named.get(text) {
            return Ok(only);
        }
        let fault =
            Fault::error("level", *span, format!("alternatives named `{text}` are on several levels"));
        Err(Box::new(fault.help("name an alternative that is on one level only, or `%override` the rule")))
    }

    /// Leaves the rule as if it had been written in one piece.
    fn renumber(&self, rule: &mut Rule) {
        let mut numbers = vec![0; self.levels.len()];
        rule.levels.clear();
        for level in std::iter::successors(Some(self.tightest), |&level| self.levels[level as usize].below) {
            numbers[level as usize] = rule.levels.len() as u32;
            rule.levels.push(self.levels[level as usize].associativity);
        }
        if rule.levels == [Associativity::Unstated] {
            rule.levels.clear();
        }
        rule.alternatives.iter_mut().for_each(|it| it.level = numbers[it.level as usize]);
        rule.alternatives.sort_by_key(|it| (it.level, it.span));
    }
}

fn levels_of(rule: &Rule) -> &[Associativity] {
    if rule.levels.is_empty() { &[Associativity::Unstated] } else { &rule.levels }
}
