//! The rules of an EBNF grammar. They can hold differences and lookaheads, which `syntax::Expr` cannot.

use crate::import::CharSet;
use crate::source::Span;
use crate::syntax::Times;

/// What one file says, or all of them once they are linked.
#[derive(Default)]
pub(super) struct Document<'t> {
    pub productions: Vec<Production<'t>>,
    /// A token, and one that it wins over.
    pub preferences: Vec<[Item<'t>; 2]>,
    /// What must follow, and the token that it must follow.
    pub delimiters: Vec<[Item<'t>; 2]>,
    /// Two ranges of the same length, whose characters count as the same.
    pub equivalences: Vec<[(u32, u32); 2]>,
    /// How its tokens are set off, if they are.
    pub divider: Option<Divider>,
    pub has_ordered_choice: bool,
    /// Once the files are linked: for each production, those that it uses.
    pub uses: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Divider {
    /// `@terminals`.
    Terminals,
    /// `<?TOKENS?>`, which makes it a grammar of REx.
    Tokens,
}

pub(super) struct Production<'t> {
    /// Once the files are linked, it is unique.
    pub name: String,
    pub name_span: Span,
    pub alternatives: Vec<Item<'t>>,
    /// Whether it is a token or a part of one.
    pub is_lexical: bool,
    /// `Name? ::= …`, which takes its shortest match.
    pub is_lazy: bool,
    pub spacing: Spacing,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spacing {
    Implicit,
    /// Nothing is skipped between its items.
    Explicit,
    /// It says what is skipped.
    Definition,
}

/// The names of the productions that say what is skipped, and what characters there are.
pub(super) const PASS: &str = "@pass";
pub(super) const DOT: &str = ".";

#[derive(Clone)]
pub(super) struct Item<'t> {
    pub form: Form<'t>,
    pub span: Span,
}

#[derive(Clone)]
pub(super) enum Form<'t> {
    /// Once the files are linked, one that is not defined.
    Name(&'t str),
    /// The index of a production.
    Rule(usize),
    Text(&'t str),
    Set(CharSet),
    /// Any other character that there is.
    Complement(CharSet),
    /// `$`.
    End,
    Link(&'t str),
    /// `item^tag`: a token of its own, which matches what the item does.
    Tagged(Box<Item<'t>>, &'t str),
    Sequence(Vec<Item<'t>>),
    Choice(Vec<Item<'t>>),
    Repeat(Box<Item<'t>>, Times),
    /// One or more items, and a separator.
    Separated(Box<[Item<'t>; 2]>),
    /// What the first matches and none of the others does.
    Difference(Vec<Item<'t>>),
    /// The first, where the second follows.
    Lookahead(Box<[Item<'t>; 2]>),
}

impl Document<'_> {
    pub fn is_rex(&self) -> bool {
        self.divider == Some(Divider::Tokens)
    }

    pub fn indexes_where(&self, holds: fn(&Production<'_>) -> bool) -> Vec<u32> {
        (0..self.productions.len() as u32).filter(|&index| holds(&self.productions[index as usize])).collect()
    }

    /// Calls `visit` on every item in the productions.
    pub fn visit(&self, visit: &mut dyn FnMut(&Item<'_>)) {
        for production in &self.productions {
            production.alternatives.iter().for_each(|item| item.visit(visit));
        }
    }
}

impl Production<'_> {
    /// Whether other rules can use it.
    pub fn is_named(&self) -> bool {
        !self.name.starts_with(PASS) && !self.name.starts_with(DOT)
    }
}

impl<'t> Item<'t> {
    pub fn one_or(mut parts: Vec<Self>, many: fn(Vec<Self>) -> Form<'t>, span: Span) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self { form: many(parts), span } }
    }

    pub fn repeated(self, times: Option<Times>, span: Span) -> Self {
        let Some(times) = times else { return self };
        Self { form: Form::Repeat(Box::new(self), times), span }
    }

    pub fn rule(&self) -> Option<usize> {
        if let Form::Rule(index) = self.form { Some(index) } else { None }
    }

    pub fn parts(&self) -> &[Self] {
        match &self.form {
            Form::Tagged(item, _) | Form::Repeat(item, _) => std::slice::from_ref(item),
            Form::Sequence(parts) | Form::Choice(parts) | Form::Difference(parts) => parts,
            Form::Separated(parts) | Form::Lookahead(parts) => &**parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Self] {
        match &mut self.form {
            Form::Tagged(item, _) | Form::Repeat(item, _) => std::slice::from_mut(item),
            Form::Sequence(parts) | Form::Choice(parts) | Form::Difference(parts) => parts,
            Form::Separated(parts) | Form::Lookahead(parts) => &mut **parts,
            _ => &mut [],
        }
    }

    /// Adds the indexes of the productions that stand in it.
    pub fn add_uses(&self, uses: &mut Vec<u32>) {
        self.visit(&mut |item| uses.extend(item.rule().map(|index| index as u32)));
    }

    /// Calls `visit` on this and all inside it.
    pub fn visit(&self, visit: &mut dyn FnMut(&Item<'_>)) {
        visit(self);
        self.parts().iter().for_each(|part| part.visit(visit));
    }
}
