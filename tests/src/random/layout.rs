//! Grammars of lines and blocks, and their texts.

use super::additions::{each_atom, each_sequence};
use super::{Random, lexicon::ALPHABET, texts};
use crate::model::{
    Alternative, Associativity, Atom, Grammar, Item, LAYOUT_TOKENS, Layout, Pattern, Rule, Suffix, Token,
};

/// The old entry point becomes what a line holds.
pub fn add(grammar: &mut Grammar, random: &mut Random) {
    replace_skips(grammar, random);
    let old_tokens = grammar.tokens.len();
    let names = &LAYOUT_TOKENS[..random.pick(&[1, 3, 3, 3])];
    grammar.tokens.extend(names.iter().copied().map(Token::Layout));
    let mut layout = Layout {
        newline: old_tokens,
        blocks: (names.len() == 3).then_some([old_tokens + 1, old_tokens + 2]),
        pairs: Vec::new(),
    };
    if random.percent(60) {
        layout.pairs.push([grammar.tokens.len(), grammar.tokens.len() + 1]);
        grammar.tokens.extend(["(", ")"].map(Token::Literal));
    }
    if old_tokens > 1 && random.percent(25) {
        layout.pairs.push([0, 1]);
    }

    let (content, stray_share) = (grammar.rules.len(), random.pick(&[0, 0, 15]));
    for rule in &mut grammar.rules {
        each_atom(rule, &mut |atom| {
            if *atom == Atom::Rule(0) {
                *atom = Atom::Rule(content);
            }
        });
        each_sequence(rule, &mut |items| {
            if random.percent(stray_share) {
                items.insert(
                    random.below(items.len() + 1),
                    Atom::Token(old_tokens + random.below(names.len())).into(),
                );
            }
        });
    }
    let is_preferred = grammar.rules[0].is_preferred;
    let rule = |name: &str, alternatives: Vec<Vec<Item>>| Rule {
        name: name.into(),
        levels: vec![Associativity::Unstated],
        alternatives: alternatives
            .into_iter()
            .map(|items| Alternative { level: 0, items, name: None })
            .collect(),
        is_preferred,
        ..Rule::default()
    };
    let lines = |suffix| Item { suffix, ..Atom::Rule(content + 1).into() };
    let file = rule("file", vec![vec![lines(random.pick(&[Suffix::Star, Suffix::Plus]))]]);
    let old_start = std::mem::replace(&mut grammar.rules[0], file);

    let token = |token: usize| Item::from(Atom::Token(token));
    let (content, newline) = (Item::from(Atom::Rule(content)), token(layout.newline));
    let mut line = vec![vec![content.clone(), newline.clone()]];
    line.extend(
        layout
            .pairs
            .iter()
            .map(|pair| vec![token(pair[0]), content.clone(), token(pair[1]), newline.clone()]),
    );
    let mut block = vec![newline];
    if let Some([indent, dedent]) = layout.blocks {
        block.extend([token(indent), lines(Suffix::Plus), token(dedent)]);
    }
    let head = if random.percent(30) { content } else { token(grammar.tokens.len()) };
    grammar.tokens.push(Token::Literal(":"));
    line.push(vec![head, Atom::Rule(grammar.rules.len() + 2).into()]);
    let [line_name, block_name] =
        [["line", "line", "_line"], ["block", "block", "_block"]].map(|it| random.pick(&it));
    grammar.rules.extend([old_start, rule(line_name, line), rule(block_name, vec![block])]);
    grammar.context.layout = Some(layout);
}

/// No general skip may match a bare line end.
fn replace_skips(grammar: &mut Grammar, random: &mut Random) {
    grammar
        .skips
        .retain(|skip| ["\n", "\r", "\r\n"].iter().all(|end| !skip.lengths(end).contains(&end.len())));
    grammar.skips.push(Pattern::OneOf(" \t\x0c").plus());
    let comment = vec![Pattern::OneOf("#"), Pattern::NoneOf("\n").plus().optional()];
    let joint = vec![Pattern::OneOf("%"), Pattern::OneOf("\n")];
    grammar.skips.extend([comment, joint].map(Pattern::Sequence).into_iter().filter(|_| random.percent(50)));
}

/// A text that mostly has these tokens. Now and then a line end or an indentation is out of place.
pub fn lines(grammar: &Grammar, layout: &Layout, tokens: &[usize], random: &mut Random) -> String {
    let (mut text, mut blocks) = (String::new(), vec![String::new()]);
    let (mut is_line_start, mut open_pairs) = (true, 0_usize);
    let skipped_share = random.pick(&[0, 30, 70]);
    let skip = |random: &mut Random, text: &mut String| {
        if random.percent(skipped_share) {
            let mut skipped = String::new();
            texts::sample(&random.pick(&grammar.skips), random, &mut skipped);
            // A comment would take the rest of the line.
            text.extend(Some(skipped).filter(|it| !it.starts_with('#') || random.percent(20)));
        }
    };
    let line_end = |random: &mut Random| {
        random
            .pick(&["\n", "\n", "\n", "\n", "\n", "\r\n", "\r", "\n\n", "\n  \n", "#\n", "\n #\n", "\n\x0c"])
    };
    if random.percent(10) {
        text += line_end(random);
    }
    for (index, &token) in tokens.iter().enumerate() {
        if token == layout.newline {
            skip(random, &mut text);
            let is_last =
                tokens[index..].iter().all(|&later| matches!(grammar.tokens[later], Token::Layout(_)));
            text.extend((!is_last || random.percent(60)).then(|| line_end(random)));
            is_line_start = true;
        } else if layout.blocks.is_some_and(|[indent, _]| token == indent) {
            blocks.push(blocks[blocks.len() - 1].clone() + random.pick(&[" ", "  ", "  ", "\t"]));
        } else if layout.blocks.is_some_and(|[_, dedent]| token == dedent) {
            blocks.truncate(1.max(blocks.len() - 1));
        } else {
            if !std::mem::take(&mut is_line_start) {
                text.extend(random.percent(if open_pairs > 0 { 30 } else { 2 }).then(|| line_end(random)));
                skip(random, &mut text);
            } else if random.percent(10) {
                text += random.pick(&["", " ", " ", "\t", "   "]);
            } else {
                text += &blocks[blocks.len() - 1];
            }
            text.extend(random.percent(1).then(|| random.pick(&ALPHABET)));
            texts::spell(&grammar.tokens[token], random, &mut text);
            let count = |side: usize| layout.pairs.iter().filter(|pair| pair[side] == token).count();
            open_pairs = (open_pairs + count(0)).saturating_sub(count(1));
        }
    }
    // A text is seldom long enough to have a further line in an open block.
    if text.contains("\n ") && random.percent(25) {
        text += random.pick(&["\n ", "\n\t"]);
        texts::spell(&grammar.tokens[0], random, &mut text);
    }
    skip(random, &mut text);
    text
}
