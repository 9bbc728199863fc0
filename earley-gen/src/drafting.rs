//! Runs the quick stages of the pipeline: those before any lexer or automaton is made.

use crate::analysis::{self, Lookahead};
use crate::check::{self, Outline, Policy};
use crate::diagnostic::{Diagnostic, located};
use crate::fault::{Faults, Stop};
use crate::source::Source;
use crate::stages::Draft;
use crate::syntax::{Allowance, File, Name, Options};
use crate::{Notation, diagram, grammar, import, merge};
use std::sync::Arc;

/// What the stages have found wrong so far.
pub(crate) struct Findings {
    pub source: Arc<Source>,
    pub outline: Outline,
    pub faults: Faults,
    /// They stop no stage, so they are kept apart until the last has run.
    pub wrong_allowances: Faults,
}

/// There is no draft if the rules could not be read.
pub(crate) fn draft(
    source: Source,
    notation: Notation,
    options: &Options,
    policy: &Policy,
) -> (Findings, Option<Draft>) {
    let (source, mut faults, mut wrong_allowances) = (Arc::new(source), Faults::default(), Faults::default());
    let mut file = import::read(notation, &source, options, &mut faults);
    merge::allow_unused(&mut file, &source, options);
    merge::extend(&mut file, &mut faults);
    for code in &policy.allowed {
        file.allowances.push(Allowance { code: Name { text: code.clone(), span: None }, rules: Vec::new() });
    }
    let outline = Outline::of(&file, &mut wrong_allowances);
    // Only the reader of our own notation leaves a file that is worth checking after a syntax error.
    let readable = if notation == Notation::Earley { Ok(()) } else { faults.stop_at_errors() };
    let draft = readable.and_then(|()| resolve(file, options, &mut faults)).ok();
    (Findings { source, outline, faults, wrong_allowances }, draft)
}

fn resolve(mut file: File, options: &Options, faults: &mut Faults) -> Result<Draft, Stop> {
    import::finish(&mut file, options, faults);
    let grammar = grammar::resolve(&file, options, faults)?;
    let written = diagram::as_written(&grammar, faults)?;
    let sets = Lookahead::within_limit(&written, grammar.token_count, faults)?;
    // After a syntax error, the real start rule may be among those that were not read.
    if file.unread_words.is_none() {
        analysis::lint(&grammar, &written, &sets, faults);
    }
    Ok(Draft { grammar, written, sets })
}

impl Findings {
    /// For a run that makes no parser. The checks of the rules need none, so they run on a `draft`.
    pub fn into_diagnostics(mut self, draft: Option<&Draft>) -> Vec<Diagnostic> {
        if let Some(Draft { grammar, written, .. }) = draft {
            if grammar.is_incomplete {
                self.outline.allow_for_missing_parts();
            }
            check::rules(grammar, written, &self.outline, &mut self.faults);
        }
        self.faults.append(self.wrong_allowances);
        self.outline.drop_allowed(&mut self.faults);
        located(self.faults, &self.source)
    }
}
