//! Makes one list of rules from the statements of all files and the core rules.
//!
//! In a file, a name means the file's own rule, or else the core rule, or else the rule of another file.

use super::prose;
use super::statements::Statement;
use crate::fault::{Fault, Faults};
use crate::import::rules::{self, Rules};
use crate::import::scopes::Scopes;
use crate::syntax::{Expr, ExprKind, Rule};

/// The numbers of the grammar's own file, and of the scope that holds the core rules.
const FIRST: usize = 0;
const CORE: usize = usize::MAX;

#[derive(Default)]
struct Linker(Scopes);

/// Gives the rules of the files, and the core rules.
pub(super) fn link(
    mut files: Vec<Vec<Statement<'_>>>,
    core: Vec<Statement<'_>>,
    faults: &mut Faults,
) -> (Vec<Rule>, Vec<Rule>) {
    let mut linker = Linker::default();
    for (file, statements) in files.iter_mut().enumerate() {
        for statement in statements.iter().filter(|it| !it.is_increment && it.lone_prose().is_none()) {
            linker.define(file, statement.name);
        }
        linker.extend_core(file, statements, &core);
        if file == FIRST {
            for Statement { name, .. } in &core {
                let title = linker.0.titles.fresh(name);
                linker.0.borrow(CORE, &key(name), title);
            }
        }
    }
    linker.replace_prose(&mut files);
    for (file, statements) in files.iter().enumerate() {
        for Statement { name, span, .. } in statements {
            if linker.find(file, name).is_none() {
                let message = format!("`=/` adds to `{name}`, which is never defined with `=`");
                faults.push(Fault::warning("undefined", *span, message).in_rule(name));
                linker.define(file, name);
            }
        }
    }
    let (mut rules, mut core_rules) = (Rules::default(), Rules::default());
    for (file, statements) in files.into_iter().enumerate() {
        statements.into_iter().for_each(|statement| linker.add(file, statement, &mut rules));
    }
    core.into_iter().for_each(|statement| linker.add(CORE, statement, &mut core_rules));
    (rules.list, core_rules.list)
}

fn key(name: &str) -> String {
    name.to_ascii_lowercase()
}

impl Linker {
    fn define(&mut self, file: usize, name: &str) {
        self.0.define(file, &key(name), name);
    }

    fn find(&self, file: usize, name: &str) -> Option<&str> {
        // Inside core rules, the grammar's own rule of such a name wins too.
        let own = self.0.own(if file == CORE { FIRST } else { file }, &key(name));
        own.or_else(|| self.0.own(CORE, &key(name))).or_else(|| self.0.elsewhere(file, &key(name), name))
    }

    /// A file that adds to a core rule gets a copy of it.
    fn extend_core(&mut self, file: usize, statements: &mut [Statement<'_>], core: &[Statement<'_>]) {
        for statement in statements.iter_mut().filter(|statement| statement.is_increment) {
            let is_new = self.0.own(file, &key(statement.name)).is_none();
            let is_original =
                |core: &&Statement<'_>| is_new && core.name.eq_ignore_ascii_case(statement.name);
            let Some(original) = core.iter().find(is_original) else { continue };
            // The core rule is not in the file, so its alternatives get the span of the name.
            let mut bodies = original.bodies.clone();
            bodies.iter_mut().for_each(|body| body.visit_mut(&mut |expr| expr.span = statement.span));
            bodies.append(&mut statement.bodies);
            statement.bodies = bodies;
            self.define(file, statement.name);
        }
    }

    /// Drops each definition in prose that a real one can take the place of, and defines the others.
    fn replace_prose(&mut self, files: &mut [Vec<Statement<'_>>]) {
        // Prose that can be followed goes first, so that other files can borrow its rule.
        let mut rounds = [Vec::new(), Vec::new()];
        for (file, statements) in files.iter_mut().enumerate() {
            for statement in statements {
                let Some(prose) = statement.lone_prose() else { continue };
                let is_clear = statement.bodies[0].parts().len() > 0 || self.named_by(file, prose).is_some();
                rounds[usize::from(!is_clear)].push((file, statement, None));
            }
        }
        for round in &mut rounds {
            round.iter_mut().for_each(|(file, statement, title)| *title = self.replacement(*file, statement));
            for (file, statement, title) in std::mem::take(round) {
                match title {
                    _ if self.0.own(file, &key(statement.name)).is_some() => {}
                    Some(title) => self.0.borrow(file, &key(statement.name), title),
                    None => {
                        self.define(file, statement.name);
                        continue;
                    }
                }
                statement.bodies.clear();
            }
        }
        files.iter_mut().for_each(|statements| statements.retain(|it| !it.bodies.is_empty()));
    }

    /// The real rule that has the name of a definition in prose, unless the prose names another.
    fn replacement(&self, file: usize, statement: &Statement<'_>) -> Option<String> {
        let (name, prose) = (statement.name, statement.lone_prose()?);
        let title = match (prose::named(prose), self.named_by(file, prose)) {
            (Some(named), Some(title)) => named.eq_ignore_ascii_case(name).then_some(title),
            _ => self.cited(file, name, prose),
        };
        title.map(str::to_owned)
    }

    /// The rule that the prose gives the name of.
    fn named_by(&self, file: usize, prose: &str) -> Option<&str> {
        match prose::bracketed_name(prose) {
            Some(name) => self.find(file, name),
            None => self.cited(file, prose::named(prose)?, prose),
        }
    }

    /// The rule `name` of the document that the prose speaks of.
    fn cited(&self, file: usize, name: &str, prose: &str) -> Option<&str> {
        let core = self.0.own(CORE, &key(name)).filter(|_| prose::cites_core(prose));
        core.or_else(|| self.0.elsewhere(file, &key(name), name))
    }

    fn add(&self, file: usize, mut statement: Statement<'_>, rules: &mut Rules) {
        let Statement { name, span, .. } = statement;
        let own = self.0.own(file, &key(name)).or_else(|| self.find(file, name)).unwrap_or(name);
        let is_prose = statement.lone_prose().is_some();
        let mut resolve = |expr: &mut Expr| {
            let title = match (&expr.kind, prose::text_of(expr)) {
                (_, Some(prose)) => self.named_by(file, prose).filter(|&title| !is_prose || title != own),
                (ExprKind::Name(name, _), _) => self.find(file, name),
                _ => None,
            };
            if let Some(title) = title {
                expr.kind = rules::reference(title);
            }
        };
        statement.bodies.iter_mut().for_each(|body| body.visit_mut(&mut resolve));
        rules.add(own, span, statement.bodies);
    }
}
