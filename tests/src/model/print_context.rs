//! The notation of guards, flags, skips, layout and templates.

use super::{Grammar, Look};
use std::{collections::BTreeMap, fmt};

impl Grammar {
    /// A skip is declared once for each rule that has it, unless it has a name.
    pub(super) fn write_skips(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let context = &self.context;
        for (index, skip) in self.skips.iter().enumerate() {
            let body = format!("/{skip}/{}", self.guards(context.skip_guards.get(&index)));
            let users = context.own_skips.iter().filter(|(_, skips)| skips.contains(&index));
            let users: Vec<&str> = users.map(|(name, _)| name.as_str()).collect();
            if !context.scoped_skips.contains(&index) {
                writeln!(out, "%skip {body};")?;
            } else if index % 2 == 0 && !users.is_empty() {
                writeln!(out, "%skip S{index} = {body} in {};", users.join(", "))?;
                continue;
            }
            users.iter().try_for_each(|user| writeln!(out, "%skip {body} in {user};"))?;
        }
        let mut skipless = context.own_skips.iter().filter(|(_, skips)| skips.is_empty());
        skipless.try_for_each(|(name, _)| writeln!(out, "%skip none in {name};"))
    }

    pub(super) fn write_flags_and_layout(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.context.flags).try_for_each(|flag| writeln!(out, "%flag f{flag};"))?;
        let Some(layout) = &self.context.layout else { return Ok(()) };
        write!(out, "%layout {}", self.spelling(layout.newline))?;
        layout.blocks.iter().flatten().try_for_each(|&token| write!(out, ", {}", self.spelling(token)))?;
        for (index, &[opener, closer]) in layout.pairs.iter().enumerate() {
            let lead = if index == 0 { " outside" } else { "," };
            write!(out, "{lead} {} {}", self.spelling(opener), self.spelling(closer))?;
        }
        writeln!(out, ";")
    }

    pub(super) fn write_rules_of_guards(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = |look: &Look| match look {
            Look::Rule(name, body) => Some((name.clone(), self.look(body))),
            _ => None,
        };
        let rules: BTreeMap<String, String> = self.looks().into_iter().filter_map(rule).collect();
        rules.iter().try_for_each(|(name, body)| writeln!(out, "{name} = {body};"))
    }

    /// What ends the definition of a token or a skip.
    pub(super) fn guards(&self, guards: Option<&Vec<Look>>) -> String {
        guards.into_iter().flatten().map(|guard| format!(" {}", self.look(guard))).collect()
    }

    pub(super) fn look(&self, look: &Look) -> String {
        match look {
            Look::Token(token) => self.spelling(*token),
            Look::Parameter(_) => "P".into(),
            Look::Flag(flag) => format!("f{flag}"),
            Look::Space => "%space".into(),
            Look::Newline => "%newline".into(),
            Look::End => "%end".into(),
            Look::Group(choices) => {
                let sequence =
                    |looks: &Vec<Look>| looks.iter().map(|look| self.look(look)).collect::<Vec<_>>();
                let choices: Vec<String> = choices.iter().map(|looks| sequence(looks).join(" ")).collect();
                format!("({})", choices.join(" | "))
            }
            Look::Rule(name, _) => name.clone(),
            Look::Present(look) => format!("&{}", self.look(look)),
            Look::Absent(look) => format!("!{}", self.look(look)),
        }
    }
}

pub(super) fn settings(settings: &[(usize, bool)]) -> String {
    let setting = |&(flag, is_on): &(usize, bool)| format!("{}f{flag}", if is_on { '+' } else { '-' });
    format!("[{}]", settings.iter().map(setting).collect::<Vec<_>>().join(", "))
}
