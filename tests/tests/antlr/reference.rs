//! ANTLR's lexer and parser, as plainly as their rules can be put.

use earley_tests::random::antlr::{Alternative, Antlr, Item};
use std::collections::HashMap;

/// A token's number and text.
type Lexeme<'t> = (usize, &'t str);

/// ANTLR's tree, unless it rejects the text.
pub fn tree(grammar: &Antlr, text: &str) -> Option<String> {
    let mut parser = Parser { grammar, tokens: lex(grammar, text)?, known: HashMap::new() };
    Some(parser.rule(0, 0, 0).into_iter().next()?.1.trim_start().to_owned())
}

fn lex<'t>(grammar: &Antlr, text: &'t str) -> Option<Vec<Lexeme<'t>>> {
    let (mut tokens, mut modes, mut start, mut at) = (Vec::new(), vec![0], 0, 0);
    while at < text.len() {
        let rules = grammar.tokens.iter().enumerate().filter(|(_, rule)| Some(&rule.mode) == modes.last());
        let matches =
            rules.filter_map(|(index, rule)| Some((longest(grammar, &rule.items, &text[at..])?, index)));
        let (length, index) = matches.rev().max_by_key(|&(length, _)| length)?;
        at = text.len().min(at + length);
        let (mut token, mut is_more) = (Some(index), false);
        for &command in &grammar.tokens[index].commands {
            match command {
                "skip" | "channel(HIDDEN)" => token = None,
                "more" => is_more = true,
                "type(T0)" => token = Some(0),
                "pushMode(INNER)" => modes.push(1),
                "popMode" => modes.truncate(Some(modes.len() - 1).filter(|&left| left > 0)?),
                _ => *modes.last_mut()? = usize::from(command == "mode(INNER)"),
            }
        }
        if !is_more {
            tokens.extend(token.map(|token| (token, &text[start..at])));
            start = at;
        }
    }
    Some(tokens)
}

/// What is left of a lexer rule, from the last item, and whether a lazy repetition has been passed.
type Path = (Vec<Item>, bool);

/// The length of a rule's longest match. The end of the text counts as one more character.
fn longest(grammar: &Antlr, items: &[Item], text: &str) -> Option<usize> {
    let (mut paths, mut best): (Vec<Path>, _) = (vec![(items.iter().rev().cloned().collect(), false)], None);
    for length in 0..=text.len() + 1 {
        let (mut waiting, mut has_matched) = (Vec::new(), false);
        paths.reverse();
        while let Some((mut rest, was_lazy)) = paths.pop() {
            let before =
                |items: &[Item]| rest[..rest.len() - 1].iter().chain(items.iter().rev()).cloned().collect();
            match rest.last() {
                _ if has_matched && was_lazy => {}
                None => (has_matched, best) = (true, Some(length)),
                Some(Item::End) if length > text.len() => paths.push((before(&[]), was_lazy)),
                Some(Item::Call(rule)) => paths.push((before(&grammar.tokens[*rule].items), was_lazy)),
                Some(Item::Group(choices)) => {
                    paths.extend(choices.iter().rev().map(|it| (before(it), was_lazy)))
                }
                Some(repeat @ Item::Repeat(_, operator, is_lazy)) => {
                    let is_lazy = was_lazy || *is_lazy && *operator != '+';
                    paths.extend(unrolled(repeat).iter().rev().map(|it| (before(it), is_lazy)));
                }
                Some(_) => {
                    let letter = text.as_bytes().get(length).map(|byte| usize::from(byte - b'a'));
                    let path = takes(&rest.pop()?, letter).then_some((rest, was_lazy));
                    waiting.extend(path.filter(|path| !waiting.contains(path)));
                }
            }
        }
        paths = waiting;
    }
    best
}

/// `None` is the end of the text.
fn takes(item: &Item, next: Option<usize>) -> bool {
    match item {
        Item::Letter(own) => next == Some(*own),
        Item::AnyBut(other) => next.is_some() && next != *other,
        _ => next.is_none(),
    }
}

/// The ways through a repetition, in the order in which they are tried.
fn unrolled(repeat: &Item) -> Vec<Vec<Item>> {
    let Item::Repeat(item, operator, is_lazy) = repeat else { unreachable!("it is a repetition") };
    let again = (*operator != '?').then(|| Item::Repeat(item.clone(), '*', *is_lazy));
    let mut ways = vec![[(**item).clone()].into_iter().chain(again).collect()];
    if *operator != '+' {
        ways.insert(usize::from(!is_lazy), Vec::new());
    }
    ways
}

/// Where each way ends, with its children, in the order of a backtracking parser. Only the first way to an end is kept.
type Ways = Vec<(usize, String)>;

struct Parser<'g, 't> {
    grammar: &'g Antlr,
    tokens: Vec<Lexeme<'t>>,
    known: HashMap<[usize; 3], Ways>,
}

impl Parser<'_, '_> {
    /// A rule, with its left recursion rewritten as a loop that takes operators of the precedence `least` or more.
    fn rule(&mut self, rule: usize, least: usize, at: usize) -> Ways {
        if let Some(ways) = self.known.get(&[rule, least, at]) {
            return ways.clone();
        }
        let (alternatives, mut ways) = (&self.grammar.rules[rule], Vec::new());
        for index in (0..alternatives.len()).filter(|&index| alternatives[index].items[0] != Item::Call(rule))
        {
            for (end, children) in self.alternative(rule, index, at) {
                self.turns(rule, least, (end, format!(" (r{rule}{children})")), &mut ways);
            }
        }
        self.known.insert([rule, least, at], ways.clone());
        ways
    }

    fn turns(&mut self, rule: usize, least: usize, (at, node): (usize, String), ways: &mut Ways) {
        if ways.iter().any(|(end, _)| *end == at) {
            return;
        }
        let (alternatives, own) = (&self.grammar.rules[rule], Item::Call(rule));
        let mut turns: Vec<usize> =
            (0..alternatives.len()).filter(|&it| alternatives[it].items[0] == own).collect();
        turns.sort_by_key(|&index| alternatives[index].items.last() != Some(&own));
        for index in turns.into_iter().filter(|index| alternatives.len() - index >= least) {
            for (end, children) in self.alternative(rule, index, at) {
                self.turns(rule, least, (end, format!(" (r{rule}{node}{children})")), ways);
            }
        }
        ways.push((at, node));
    }

    /// Without a first operand.
    fn alternative(&mut self, rule: usize, index: usize, at: usize) -> Ways {
        let (alternatives, own) = (&self.grammar.rules[rule], [Item::Call(rule)]);
        let Alternative { items, is_right_associative } = &alternatives[index];
        let rest = items.strip_prefix(&own).unwrap_or(items);
        let is_loop = alternatives.iter().any(|it| it.items.starts_with(&own));
        let Some(middle) = rest.strip_suffix(&own).filter(|_| is_loop) else {
            return self.sequence(rest, at);
        };
        let least =
            alternatives.len() - index + usize::from(items.starts_with(&own) && !is_right_associative);
        let before = self.sequence(middle, at);
        self.then(before, |parser, at| parser.rule(rule, least, at))
    }

    fn sequence(&mut self, items: &[Item], at: usize) -> Ways {
        items
            .iter()
            .fold(vec![(at, String::new())], |ways, item| self.then(ways, |parser, at| parser.item(item, at)))
    }

    fn then(&mut self, before: Ways, mut next: impl FnMut(&mut Self, usize) -> Ways) -> Ways {
        let mut ways = Ways::new();
        for (at, children) in before {
            for (end, more) in next(self, at) {
                if ways.iter().all(|(known, _)| *known != end) {
                    ways.push((end, format!("{children}{more}")));
                }
            }
        }
        ways
    }

    fn item(&mut self, item: &Item, at: usize) -> Ways {
        let next = self.tokens.get(at).copied();
        match item {
            Item::Call(rule) => self.rule(*rule, 0, at),
            Item::Group(choices) => choices.iter().flat_map(|choice| self.sequence(choice, at)).collect(),
            Item::Repeat(..) => unrolled(item).iter().flat_map(|way| self.sequence(way, at)).collect(),
            _ if !takes(item, next.map(|(token, _)| token)) => Vec::new(),
            _ => vec![next.map_or((at, String::new()), |(_, text)| (at + 1, format!(" {text:?}")))],
        }
    }
}
