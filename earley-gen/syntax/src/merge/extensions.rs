//! Adds the alternatives of `|=` to their rules.

use super::refuse;
use crate::fault::{Fault, Faults};
use crate::sets::distinct;
use crate::shape;
use crate::sort;
use crate::source::Span;
use crate::syntax::{Alternative, Annotation, Associativity, Extension, File, Name, Rule, Side};
use std::collections::{HashMap, HashSet, VecDeque};

/// How many names of alternatives a message lists.
const SHOWN_NAMES: usize = 20;

/// A rule's levels as a linked list, so that a level keeps its number while others are put in.
struct Ladder {
    levels: Vec<Level>,
    tightest: u32,
    /// The level on which the alternatives of each name stand. `None` if they are on several.
    named: HashMap<String, Option<u32>>,
}

struct Level {
    associativity: Associativity,
    above: Option<u32>,
    below: Option<u32>,
}

pub fn extend(file: &mut File, faults: &mut Faults) {
    let mut by_name: HashMap<String, Vec<Extension>> = HashMap::new();
    for extension in std::mem::take(&mut file.extensions) {
        by_name.entry(extension.rule.name.text.clone()).or_default().push(extension);
    }
    let (mut refusals, mut unanchored) = (Vec::new(), Vec::new());
    // For each rule that is added to, the new indexes of its own alternatives.
    let mut moves: HashMap<String, Vec<usize>> = HashMap::new();
    for rule in &mut file.rules {
        let Some(extensions) = by_name.remove(&rule.name.text) else { continue };
        file.extended.insert(rule.name.text.clone(), extensions.iter().map(|it| it.rule.span).collect());
        let spans: Vec<Span> = rule.alternatives.iter().map(|it| it.span).collect();
        unanchored.extend(extend_rule(rule, extensions, &mut refusals));
        let indexes: HashMap<Span, usize> = rule.alternatives.iter().map(|it| it.span).zip(0..).collect();
        moves.insert(rule.name.text.clone(), spans.iter().map(|span| indexes[span]).collect());
    }
    refusals
        .extend(unanchored.into_iter().filter(|(name, _)| !file.may_define(name)).map(|(_, fault)| fault));
    for Annotation { rule, index, .. } in &mut file.annotations {
        *index = *moves.get(rule).and_then(|moved| moved.get(*index)).unwrap_or(index);
    }
    let tokens: HashSet<&str> = file.defined_names().skip(file.rules.len()).map(|it| &*it.text).collect();
    for Extension { rule: Rule { name: Name { text, span }, .. }, .. } in by_name.into_values().flatten() {
        if tokens.contains(&*text) {
            let fault = Fault::error("undefined", span, format!("`{text}` is a token, not a rule"));
            refusals.push(fault.help(format!("`|=` adds to rules; replace it with `%override {text} = …;`")));
        } else if !file.may_define(&text) {
            let fault = Fault::error("undefined", span, format!("there is no rule `{text}` to add to"));
            refusals.push(fault.help("import the file that defines it, or write `=` to define it here"));
        }
    }
    refusals.into_iter().for_each(|fault| refuse(file, faults, fault));
}

/// Gives each anchor that the rule lacks, with its fault.
fn extend_rule(
    rule: &mut Rule,
    extensions: Vec<Extension>,
    refusals: &mut Vec<Fault>,
) -> Vec<(String, Fault)> {
    let (mut ladder, mut due) = (Ladder::of(rule), VecDeque::from(extensions));
    // An anchor may be an alternative that a later `|=` adds.
    let mut waiting: HashMap<String, Vec<Extension>> = HashMap::new();
    while let Some(extension) = due.pop_front() {
        match &extension.anchor {
            Some((_, name)) if !ladder.named.contains_key(&name.text) => {
                waiting.entry(name.text.clone()).or_default().push(extension);
            }
            _ => match check_parameters(rule, &extension.rule).and_then(|()| ladder.place(extension)) {
                Ok(added) => {
                    let names = added.iter().filter_map(|alternative| alternative.name.as_ref());
                    due.extend(names.filter_map(|name| waiting.remove(name)).flatten());
                    rule.alternatives.extend(added);
                }
                Err(fault) => {
                    refusals.push(fault.related(rule.name.span.unwrap_or_default(), "defined here"))
                }
            },
        }
    }
    let mut known = distinct(ladder.named.keys().map(String::as_str).collect());
    known.truncate(SHOWN_NAMES);
    let mut unanchored = Vec::new();
    for (_, Name { text, span }) in waiting.into_values().flatten().filter_map(|it| it.anchor) {
        let message = format!("`{}` has no alternative named `{text}`", rule.name.text);
        let help = match known[..] {
            [] => "name one with `-> name`, or `%override` the rule".to_owned(),
            _ => format!("it has `{}`", known.join("`, `")),
        };
        unanchored.push((text, Fault::error("undefined", span, message).help(help)));
    }
    ladder.renumber(rule);
    unanchored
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
        let mut ladder = Self { levels: Vec::new(), tightest: 0, named: HashMap::new() };
        for &associativity in levels_of(rule) {
            ladder.insert(associativity, (ladder.levels.len() as u32).checked_sub(1), None);
        }
        ladder.note_names(&rule.alternatives);
        ladder
    }

    fn note_names(&mut self, alternatives: &[Alternative]) {
        for (name, level) in alternatives.iter().filter_map(|it| Some((it.name.clone()?, it.level))) {
            self.named.entry(name).or_insert(Some(level)).take_if(|known| *known != level);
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
        rule.alternatives[0].docs.splice(..0, rule.docs);
        self.note_names(&rule.alternatives);
        Ok(rule.alternatives)
    }

    fn level_of(&self, Name { text, span }: &Name) -> Result<u32, Box<Fault>> {
        self.named[text].ok_or_else(|| {
            let fault =
                Fault::error("level", *span, format!("alternatives named `{text}` are on several levels"));
            Box::new(fault.help("name an alternative that is on one level only, or `%override` the rule"))
        })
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
        sort::by_key(&mut rule.alternatives, |it| (it.level, it.span));
    }
}

fn levels_of(rule: &Rule) -> &[Associativity] {
    if rule.levels.is_empty() { &[Associativity::Unstated] } else { &rule.levels }
}
