//! Parses one EBNF file.

use super::items::{DOT, Document, Form, Item, PASS, Production, Spacing};
use super::lexer::{Kind, Lexer};
use crate::fault::{Fault, Faults};
use crate::import::CharSet;
use crate::notation::lexemes::{self, Read, syntax_error};
use crate::syntax::Times;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
struct Reader<'t> {
    document: Document<'t>,
    /// The productions by their names. The tokens of REx come second, since one may have the name of a rule.
    indexes: [HashMap<&'t str, usize>; 2],
    /// The names that are defined without angle brackets.
    bare_names: HashSet<&'t str>,
}

type Lexemes<'t> = lexemes::Lexemes<'t, Kind<'t>>;

/// Reads `text` from `start`.
pub(super) fn read<'t>(text: &'t str, start: usize, faults: &mut Faults) -> Document<'t> {
    let (mut lexer, mut reader, mut last) = (Lexer::new(&text[start..]), Reader::default(), None);
    let mut lexemes = Lexemes::new(text, start, &mut |before, rest| {
        let found = lexer.next(before, rest);
        match found.0 {
            Ok(None) => {}
            Ok(Some(Kind::Bare(name))) => last = Some(name),
            Ok(Some(Kind::Mark("::="))) => reader.bare_names.extend(last.take()),
            _ => last = None,
        }
        found
    });
    lexemes.read_all(faults, is_at_definition, |lexemes| reader.definition(lexemes));
    let productions = &mut reader.document.productions;
    for (position, spacing) in lexer.spacings {
        let before = productions.partition_point(|it| it.name_span.start < position);
        let owner = productions[..before].last_mut().filter(|it| it.spacing != Spacing::Definition);
        owner.into_iter().for_each(|production| production.spacing = spacing);
    }
    reader.document
}

/// The mark after the head of the definition that starts here, if one does.
fn head_mark(lexemes: &Lexemes<'_>) -> Option<&'static str> {
    let distance = 1 + usize::from(matches!(lexemes.ahead(1), Some(Kind::Tag(_) | Kind::Mark("?"))));
    match (lexemes.peek()?, lexemes.ahead(distance)?) {
        (Kind::Name(_) | Kind::Bare(_) | Kind::Mark(DOT), Kind::Mark(mark @ "::="))
        | (Kind::Name(_) | Kind::Text(_), Kind::Mark(mark @ ("<<" | ">>" | "\\\\")))
        | (Kind::Text(_) | Kind::Set(_), Kind::Mark(mark @ "==")) => Some(mark),
        _ => None,
    }
}

fn is_at_definition(lexemes: &Lexemes<'_>) -> bool {
    matches!(lexemes.peek(), Some(Kind::Divider(_) | Kind::Mark(PASS))) || head_mark(lexemes).is_some()
}

fn is_at_item(lexemes: &Lexemes<'_>) -> bool {
    match lexemes.peek() {
        Some(Kind::Mark(mark)) if !["(", "[", "{", DOT, "$"].contains(mark) => false,
        kind => kind.is_some() && !is_at_definition(lexemes),
    }
}

impl<'t> Reader<'t> {
    fn definition(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        if let Some(&Kind::Divider(divider)) = lexemes.peek() {
            (self.document.divider, lexemes.at) = (Some(divider), lexemes.at + 1);
            return Ok(());
        }
        match head_mark(lexemes) {
            None | Some("::=") => self.production(lexemes),
            Some(_) if !self.is_among_tokens() => Err(only_among_tokens(lexemes, "this")),
            Some("==") => self.equivalence(lexemes),
            Some(mark) => self.relation(lexemes, mark),
        }
    }

    fn is_among_tokens(&self) -> bool {
        self.document.divider.is_some()
    }

    fn production(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        let (name, name_span) = lexemes.take("the name of a rule", |kind| match *kind {
            Kind::Name(name) | Kind::Bare(name) | Kind::Mark(name @ PASS) => Some(name),
            Kind::Mark(DOT) if self.is_among_tokens() => Some(DOT),
            _ => None,
        })?;
        let is_lazy = self.is_among_tokens() && lexemes.eat(&Kind::Mark("?"));
        if !lexemes.eat(&Kind::Mark("::=")) && (name != PASS || !is_at_item(lexemes)) {
            return Err(lexemes.unexpected("`::=`"));
        }
        let alternatives = self.alternatives(lexemes, Self::followed)?;
        if !lexemes.eat(&Kind::Mark(";")) && !lexemes.is_done() && !is_at_definition(lexemes) {
            return Err(lexemes.unexpected("an item, `|` or the next rule"));
        }
        let is_lexical = self.is_among_tokens() || name == PASS;
        let (indexes, list) =
            (&mut self.indexes[usize::from(self.document.is_rex())], &mut self.document.productions);
        match indexes.get(name).map(|&index| &mut list[index]) {
            // BNF often gives each alternative a line of its own.
            Some(first) if lexemes.text[name_span.range()].starts_with('<') => {
                first.alternatives.extend(alternatives)
            }
            Some(first) => return Err(Box::new(Fault::defined_twice(name_span, name, first.name_span))),
            None => {
                indexes.insert(name, list.len());
                let spacing = if name == PASS { Spacing::Definition } else { Spacing::Implicit };
                let name = name.to_owned();
                list.push(Production { name, name_span, alternatives, is_lexical, is_lazy, spacing });
            }
        }
        Ok(())
    }

    /// `<<`, `>>` or `\\`, with a token or rule before it and tokens after it.
    fn relation(&mut self, lexemes: &mut Lexemes<'t>, mark: &'static str) -> Read<()> {
        let left = self.symbol(lexemes)?;
        lexemes.expect(&Kind::Mark(mark), mark)?;
        loop {
            let right = self.symbol(lexemes)?;
            match mark {
                "<<" => self.document.preferences.push([right, left.clone()]),
                ">>" => self.document.preferences.push([left.clone(), right]),
                _ => self.document.delimiters.push([left.clone(), right]),
            }
            if lexemes.is_done() || is_at_definition(lexemes) {
                return Ok(());
            }
        }
    }

    fn equivalence(&mut self, lexemes: &mut Lexemes<'t>) -> Read<()> {
        let range = |kind: &Kind<'_>| match kind {
            Kind::Text(text) => text.parse::<char>().ok().map(|only| (only.into(), only.into())),
            Kind::Set(set) if set.ranges().len() == 1 => Some(set.ranges()[0]),
            _ => None,
        };
        let (left, start) = lexemes.take("one character or range", range)?;
        lexemes.expect(&Kind::Mark("=="), "==")?;
        let (right, _) = lexemes.take("one character or range", range)?;
        if left.1 - left.0 != right.1 - right.0 || left.0 <= right.1 && right.0 <= left.1 {
            let message = "these ranges must be apart, and of the same length";
            return Err(syntax_error(lexemes.since(start), message));
        }
        self.document.equivalences.push([left, right]);
        Ok(())
    }

    fn alternatives(
        &mut self,
        lexemes: &mut Lexemes<'t>,
        alternative: fn(&mut Self, &mut Lexemes<'t>) -> Read<Item<'t>>,
    ) -> Read<Vec<Item<'t>>> {
        let first = alternative(self, lexemes)?;
        let is_ordered = lexemes.peek() == Some(&Kind::Mark("/")) && !self.is_among_tokens();
        self.document.has_ordered_choice |= is_ordered;
        let (mark, mut all) = (Kind::Mark(if is_ordered { "/" } else { "|" }), vec![first]);
        while lexemes.eat(&mark) {
            all.push(alternative(self, lexemes)?);
        }
        if matches!(lexemes.peek(), Some(Kind::Mark("/" | "|"))) {
            let message = "`/` cannot stand in a token, nor beside `|` without parentheses";
            return Err(syntax_error(lexemes.span(), message));
        }
        Ok(all)
    }

    /// A sequence, and perhaps `&` and what must follow it.
    fn followed(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (start, item) = (lexemes.span(), self.sequence(lexemes)?);
        if lexemes.peek() != Some(&Kind::Mark("&")) {
            return Ok(item);
        } else if !self.is_among_tokens() {
            return Err(only_among_tokens(lexemes, "`&`"));
        }
        lexemes.at += 1;
        let form = Form::Lookahead(Box::new([item, self.sequence(lexemes)?]));
        Ok(Item { form, span: lexemes.since(start) })
    }

    fn sequence(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (start, mut items) = (lexemes.span(), Vec::new());
        while is_at_item(lexemes) {
            let (start, sides) =
                (lexemes.span(), lexemes.list(&Kind::Mark("-"), |lexemes| self.list(lexemes))?);
            items.push(Item::one_or(sides, Form::Difference, lexemes.since(start)));
        }
        Ok(Item::one_or(items, Form::Sequence, lexemes.since(start)))
    }

    /// An item with its operators. `++` and `**` make a list where a separator follows them.
    fn list(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (start, item, mut times) = (lexemes.span(), self.atom(lexemes)?, None);
        while let Some(&Kind::Mark(mark @ ("?" | "*" | "+" | "**" | "++"))) = lexemes.peek() {
            let before = lexemes.since(start);
            lexemes.at += 1;
            if mark.len() == 2 && is_at_item(lexemes) {
                lexemes.at -= 1;
                let separator = lexemes.nested(|lexemes| self.list(lexemes))?;
                let form = Form::Separated(Box::new([item.repeated(times, before), separator]));
                let span = lexemes.since(start);
                return Ok(Item { form, span }.repeated((mark == "**").then_some(Times::OPTIONAL), span));
            }
            let more = Times::read(&mut |operator| mark.starts_with(operator));
            times = if times.is_none() || times == more { more } else { Some(Times::ANY) };
        }
        Ok(item.repeated(times, lexemes.since(start)))
    }

    fn atom(&mut self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let span = lexemes.span();
        let form = match lexemes.peek().filter(|_| is_at_item(lexemes)) {
            Some(Kind::Mark("(")) => return self.group(lexemes, ")", None),
            Some(Kind::Mark("[")) => return self.group(lexemes, "]", Some(Times::OPTIONAL)),
            Some(Kind::Mark("{")) => return self.group(lexemes, "}", Some(Times::ANY)),
            Some(Kind::Name(_) | Kind::Text(_)) => return self.symbol(lexemes),
            // Elsewhere a dot is more likely meant to end the rule.
            Some(Kind::Mark(mark)) if !self.is_among_tokens() => {
                return Err(only_among_tokens(lexemes, &format!("`{mark}`")));
            }
            Some(Kind::Mark(DOT)) => Form::Complement(CharSet::default()),
            Some(Kind::Mark("$")) => Form::End,
            Some(Kind::Bare(name)) if self.bare_names.contains(name) => Form::Name(name),
            Some(Kind::Bare("ε" | "ϵ")) => Form::Text(""),
            Some(Kind::Bare(text)) => Form::Text(text),
            Some(Kind::Link(address)) => Form::Link(address),
            // The lexer of REx reads this character at the end of the text.
            Some(Kind::Set(set)) if set.only() == Some('\0') && self.document.is_rex() => Form::Choice(vec![
                Item { form: Form::Set(set.clone()), span },
                Item { form: Form::End, span },
            ]),
            Some(Kind::Set(set)) => Form::Set(set.clone()),
            Some(Kind::Complement(set)) => Form::Complement(set.clone()),
            _ => return Err(lexemes.unexpected("a name, a string, a class or a group")),
        };
        lexemes.at += 1;
        Ok(Item { form, span })
    }

    /// A name or a string, and perhaps its tag.
    fn symbol(&self, lexemes: &mut Lexemes<'t>) -> Read<Item<'t>> {
        let (form, span) = lexemes.take("a name or a string", |kind| match *kind {
            Kind::Name(name) => Some(Form::Name(name)),
            Kind::Text(text) => Some(Form::Text(text)),
            _ => None,
        })?;
        let Some(&Kind::Tag(tag)) = lexemes.peek() else { return Ok(Item { form, span }) };
        lexemes.at += 1;
        Ok(Item { form: Form::Tagged(Box::new(Item { form, span }), tag), span: lexemes.since(span) })
    }

    fn group(
        &mut self,
        lexemes: &mut Lexemes<'t>,
        closer: &'static str,
        times: Option<Times>,
    ) -> Read<Item<'t>> {
        let opener = lexemes.span();
        let choices =
            lexemes.group(&Kind::Mark(closer), closer, |it| self.alternatives(it, Self::sequence))?;
        let span = lexemes.since(opener);
        Ok(Item::one_or(choices, Form::Choice, span).repeated(times, span))
    }
}

fn only_among_tokens(lexemes: &Lexemes<'_>, what: &str) -> Box<Fault> {
    syntax_error(lexemes.span(), format!("{what} has a meaning only after `<?TOKENS?>`"))
}
