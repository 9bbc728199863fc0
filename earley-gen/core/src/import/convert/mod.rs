//! Prints a file's syntax in the `.earley` notation, with the options written into it.

mod items;
pub mod names;
pub mod standalone;

use super::char_set;
use crate::limits;
use crate::syntax::{
    Alternative, Associativity, Display, Expr, ExprKind, Extension, File, Name, Options, Role, Rule, Token,
};
use items::{Binding, Writer};
use names::Names;

/// A longer rule gets a line for each alternative.
const LINE_WIDTH: usize = 100;
/// Alternatives line up under the `=`, unless the name is longer than this.
const MOST_INDENT: usize = 40;

pub fn print(file: &File, options: &Options) -> String {
    let mut writer = Writer {
        names: Names::new(file),
        ignores_case: options.ignores_case,
        // A file in our own notation is within the limit as it is.
        deepest: if file.import.is_some() { limits::NESTING / 2 } else { usize::MAX },
        ..Writer::default()
    };
    let mut sections = vec![writer.directives(file, options), String::new()];
    // Of two patterns the earlier wins a tie, so tokens and rules are printed in their original order.
    let mut tokens: Vec<&Token> = file.tokens.iter().filter(|token| token.role != Role::Layout).collect();
    tokens.sort_by_key(|token| token.rank());
    let mut tokens = tokens.into_iter().peekable();
    for rule in rules_in_order(file).into_iter().map(Some).chain([None]) {
        let is_due = |token: &&Token| rule.as_ref().is_none_or(|(rule, _)| token.rank() < Some(rule.span));
        let declared: String =
            std::iter::from_fn(|| tokens.next_if(is_due)).map(|token| writer.token(token)).collect();
        if !declared.is_empty() {
            sections.extend([declared, String::new()]);
        }
        if let Some(((rule, opener), section)) = rule.zip(sections.last_mut()) {
            section.push_str(&writer.rule(rule, &opener));
        }
    }
    sections.push(options.skips.iter().map(|skip| format!("%skip /{}/;\n", between_slashes(skip))).collect());
    sections.retain(|section| !section.is_empty());
    sections.join("\n")
}

/// The rules and each `|=`, with what stands between the head and the alternatives.
fn rules_in_order(file: &File) -> Vec<(&Rule, String)> {
    let mut rules: Vec<_> = file.rules.iter().map(|rule| (rule, "=".to_owned())).collect();
    for Extension { rule, anchor } in &file.extensions {
        let anchor = anchor.as_ref().map(|(side, name)| format!(" %{} {}", side.name(), name.text));
        rules.push((rule, format!("|={}", anchor.unwrap_or_default())));
    }
    if !file.extensions.is_empty() {
        rules.sort_by_key(|(rule, _)| rule.span);
    }
    rules
}

impl Writer<'_> {
    fn directives(&mut self, file: &File, options: &Options) -> String {
        let layout = file.layout.as_ref().map(|layout| {
            let mut pair =
                |pair: &[Expr; 2]| pair.each_ref().map(|it| self.write(it, Binding::Atom, 0)).join(" ");
            let pairs = layout.pairs.iter().map(&mut pair).collect::<Vec<_>>().join(", ");
            let outside = if pairs.is_empty() { "" } else { " outside " };
            format!("layout {}{outside}{pairs}", self.list(&layout.names))
        });
        let list = |names: &[Name]| self.list(names);
        let directives = [
            (!file.starts.is_empty()).then(|| format!("start {}", list(&file.starts))),
            file.is_scannerless.then(|| "scannerless".into()),
            options.engine.or(file.engine).map(|engine| format!("engine {engine}")),
            file.prefers_everywhere.then(|| "prefer longest".into()),
            (!file.preferred.is_empty()).then(|| format!("prefer longest {}", list(&file.preferred))),
            file.prefers_first_everywhere.then(|| "prefer first".into()),
            (!file.preferred_first.is_empty())
                .then(|| format!("prefer first {}", list(&file.preferred_first))),
            (!file.flags.is_empty()).then(|| format!("flag {}", list(&file.flags))),
            (!file.skipless.is_empty()).then(|| format!("skip none in {}", list(&file.skipless))),
            layout,
        ];
        let allowances = file.allowances.iter().map(|allowance| match &allowance.rules[..] {
            [] => format!("allow {}", allowance.code.text),
            rules => format!("allow {} in {}", allowance.code.text, list(rules)),
        });
        let displays = file.displays.iter().map(|Display { subject, text }| match &subject.kind {
            ExprKind::Terminal(terminal) => {
                format!("display {} = {text:?}", terminal.effective(self.ignores_case))
            }
            ExprKind::Name(name, _) => format!("display {} = {text:?}", self.names.get(name)),
            _ => unreachable!("the reader takes only names and terminals here"),
        });
        let fragments =
            file.fragments.iter().map(|it| format!("fragment {} = /{}/", it.name.text, it.pattern));
        let all = directives.into_iter().flatten().chain(allowances).chain(displays).chain(fragments);
        all.map(|directive| format!("%{directive};\n")).collect()
    }

    fn list(&self, names: &[Name]) -> String {
        names.iter().map(|name| self.names.get(&name.text)).collect::<Vec<_>>().join(", ")
    }

    fn token(&mut self, token: &Token) -> String {
        let Token { role, name, closer, guards, scope, docs, .. } = token;
        let name = name.as_ref().map_or("", |name| self.names.get(&name.text));
        let head = match role {
            Role::Token => format!("%token {name} = "),
            Role::Word if name.is_empty() => format!("%word {} = ", self.names.fresh("WORD")),
            Role::Word => format!("%word {name} = "),
            Role::Skip if name.is_empty() => "%skip ".into(),
            Role::Skip => format!("%skip {name} = "),
            Role::Extern | Role::Layout => format!("%extern {name}"),
        };
        let body = token.effective_terminal(self.ignores_case).map(|terminal| match closer {
            None => terminal.to_string(),
            Some(closer) => format!("{terminal} {closer}"),
        });
        let guards: String =
            guards.iter().map(|guard| format!(" {}", self.write(guard, Binding::Guard, 0))).collect();
        let scope = if scope.is_empty() { String::new() } else { format!(" in {}", self.list(scope)) };
        format!("{}{head}{}{guards}{scope};\n", comments(docs, ""), body.unwrap_or_default())
    }

    fn rule(&mut self, rule: &Rule, opener: &str) -> String {
        let mut head = self.names.get(&rule.name.text).to_owned();
        self.rule.clone_from(&head);
        if !rule.parameters.is_empty() {
            let parameters: Vec<&str> = rule.parameters.iter().map(|name| &*name.text).collect();
            head = format!("{head}<{}>", parameters.join(", "));
        }
        let mut alternatives: Vec<&Alternative> = rule.alternatives.iter().collect();
        alternatives.sort_by_key(|alternative| alternative.level);
        let (mut pieces, mut level) = (Vec::new(), None);
        for alternative in &alternatives {
            let before = level.replace(alternative.level);
            let mark = before.map_or(opener, |_| if before == level { "|" } else { ">" });
            let associativity = match rule.levels.get(alternative.level as usize).filter(|_| before != level)
            {
                Some(Associativity::Left) => " %left",
                Some(Associativity::Right) => " %right",
                Some(Associativity::Nonassoc) => " %nonassoc",
                Some(Associativity::Unstated) | None => "",
            };
            pieces.push(format!("{mark}{associativity} {}", self.alternative(alternative)));
        }

        let width = head.len() + pieces.iter().map(|piece| piece.len() + 1).sum::<usize>();
        let is_plain =
            rule.levels.is_empty() && alternatives.iter().all(|alternative| alternative.docs.is_empty());
        let indent = " ".repeat(head.chars().count().min(MOST_INDENT) + 1);
        let mut text = comments(&rule.docs, "") + &head;
        for (index, (piece, alternative)) in pieces.iter().zip(alternatives).enumerate() {
            if is_plain && width < LINE_WIDTH || index == 0 && alternative.docs.is_empty() {
                text += &format!(" {piece}");
            } else {
                text += &format!("\n{}{indent}{piece}", comments(&alternative.docs, &indent));
            }
        }
        text + ";\n" + &self.helpers.drain(..).collect::<String>()
    }

    fn alternative(&mut self, alternative: &Alternative) -> String {
        let body = self.write(&alternative.body, Binding::Sequence, 0);
        let report = alternative.report.as_ref().map_or(String::new(), |text| format!(" %report {text:?}"));
        body + &report + &alternative.name.as_ref().map_or(String::new(), |name| format!(" -> {name}"))
    }
}

fn comments(docs: &[String], indent: &str) -> String {
    docs.iter().map(|line| format!("{indent}///{line}\n")).collect()
}

/// Escapes the slashes and line ends that an option's pattern may hold.
fn between_slashes(pattern: &str) -> String {
    let takes_lines = pattern.starts_with("(?x");
    let (mut text, mut characters) = (String::new(), pattern.chars());
    while let Some(character) = characters.next() {
        let escaped = if character == '\\' { characters.next() } else { None };
        match escaped.unwrap_or(character) {
            end @ ('\n' | '\r') if !takes_lines => text += &char_set::plain(end),
            '/' => text += r"\/",
            _ => text.extend([character].into_iter().chain(escaped)),
        }
    }
    text
}
