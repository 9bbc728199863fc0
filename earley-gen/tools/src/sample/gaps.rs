//! Which skipped text a gate allows before a token.

use earley_gen::Stages;
use earley_gen_core::context::{Context, Refined};
use earley_gen_core::diagram::{Gate, Gates};
use earley_gen_core::grammar::{Grammar, Id};
use earley_runtime::__private::gap_kinds::{ANY, BLANK, GLUED, LINE};
use earley_runtime::TokenKind;

/// A token that a walk has taken, and what must hold before it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub token: TokenKind,
    pub gate: Gate,
}

pub(super) struct Gaps<'g> {
    grammar: &'g Grammar,
    context: Option<&'g Context>,
    gates: Gates,
}

/// The one of the `gap_kinds` that a text is.
pub(super) fn kind_of(gap: &str) -> u32 {
    match gap {
        "" => GLUED,
        _ if gap.contains(['\n', '\r', '\u{2028}', '\u{2029}']) => LINE,
        _ => BLANK,
    }
}

impl<'g> Gaps<'g> {
    pub fn new(stages: Stages<'g>, gates: Gates) -> Self {
        Self { grammar: stages.grammar, context: stages.context(), gates }
    }

    /// The `gap_kinds` that `step` can come after, if the gap is one `skip`, or nothing.
    pub fn kinds(&self, step: Step, skip: Option<TokenKind>) -> u32 {
        let Some(context) = self.context.filter(|_| self.gates.refined.is_some()) else { return ANY };
        let is_its_class = |class: u32| match skip {
            None => class == 0,
            Some(skip) if self.grammar.is_scannerless => {
                let mut sets = self.grammar.skip_sets.iter().enumerate();
                sets.any(|(set, skips)| {
                    context.gaps.classes[class as usize] == 1 << set && skips.contains(&skip)
                })
            }
            Some(skip) => context.gaps.after[0][skip.index() - self.grammar.token_count] == Some(class),
        };
        let passing = self.refinements(step).filter(|(it, passes)| *passes && is_its_class(it.class));
        passing.fold(0, |kinds, (refined, _)| kinds | refined.kinds)
    }

    /// The skips that the lexer looks for before `step`, as far as this one reading tells.
    pub fn skips(&self, step: Step) -> Vec<TokenKind> {
        let all = (self.grammar.token_count..self.grammar.tokens.len()).map(TokenKind::new);
        all.filter(|&skip| self.grammar.skip_sets.len() == 1 || self.kinds(step, Some(skip)) != 0).collect()
    }

    /// Whether the gate can fail after the right gap, for the token's own text or for what follows it.
    pub fn is_doubtful(&self, step: Step) -> bool {
        let kinds = |wanted: bool| {
            let found = self.refinements(step).filter(|(it, passes)| *passes == wanted && it.class == 0);
            found.fold(0, |kinds, (refined, _)| kinds | refined.kinds)
        };
        step.gate != Gate::OPEN && kinds(true) & kinds(false) != 0
    }

    pub fn passes(&self, gate: Gate, refined: u32) -> bool {
        let sets = self.gates.tokens(gate).zip(self.gates.refined.as_ref());
        sets.is_none_or(|(passing, all)| all.pool.contains(passing, refined))
    }

    /// Each refinement of the token, and whether it passes the gate.
    fn refinements(&self, Step { token, gate }: Step) -> impl Iterator<Item = (&'g Refined, bool)> {
        self.context.into_iter().flat_map(move |context| {
            let first = context.refined.partition_point(|it| it.token.0 < token.0);
            let own = context.refined[first..].iter().take_while(move |it| it.token == token);
            own.zip((context.first_refined + first) as u32..).map(move |(it, id)| (it, self.passes(gate, id)))
        })
    }
}
