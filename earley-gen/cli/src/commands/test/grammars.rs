//! The grammar, with an entry point for each rule that a test starts from.

use crate::output::{Failure, Outcome};
use earley_gen::{Builder, Grammar};
use earley_runtime::Parser;
use earley_test::__private::{Test, TestFile};
use itertools::Itertools;

/// First the grammar as a build has it. Entry points can change yacc's choices, so further ones are in a second.
pub struct Grammars(Vec<Grammar>);

impl Grammars {
    /// `builder` has loaded `grammar`.
    pub fn new<'s>(
        grammar: Grammar,
        builder: &Builder,
        tests: impl Iterator<Item = (&'s TestFile, &'s Test)>,
    ) -> Outcome<Self> {
        let starts = tests.filter_map(|(file, test)| Some((file, test.start()?)));
        let further = starts.filter(|(_, (rule, _))| grammar.parser_for(rule).is_none());
        let further: Vec<_> = further.unique_by(|(_, (rule, _))| *rule).collect();
        if further.is_empty() {
            return Ok(Self(vec![grammar]));
        }
        let second =
            further.iter().fold(builder.clone(), |builder, (_, (rule, _))| builder.start(*rule)).load();
        let is_sound = |rule| second.as_ref().is_ok_and(|it| it.parser_for(rule).is_some());
        for (file, (rule, span)) in further.into_iter().filter(|(_, (rule, _))| !is_sound(rule)) {
            let reason = match builder.clone().start(rule).load() {
                Ok(_) if second.is_err() => continue,
                Ok(_) => "it is no rule".to_owned(),
                Err(error) => {
                    let errors =
                        error.diagnostics().iter().filter(|it| it.severity() == earley_gen::Severity::Error);
                    errors.map(|it| it.message()).join("; ")
                }
            };
            return Err(Failure::Tests(file.error(span, format!("cannot start from `{rule}`: {reason}"))));
        }
        Ok(Self(vec![grammar, second?]))
    }

    pub fn all(&self) -> &[Grammar] {
        &self.0
    }

    /// `test` must be one of those that this was made for.
    pub fn parser(&self, test: &Test) -> Parser<'_> {
        let Some((rule, _)) = test.start() else { return self.0[0].parser() };
        self.0.iter().find_map(|it| it.parser_for(rule)).expect("each test's rule is an entry point")
    }

    /// The same grammars, whose trees have the nodes of inlined rules too.
    pub fn with_inlined_nodes(self) -> Option<Self> {
        self.0.into_iter().map(Grammar::__with_inlined_nodes).collect::<Option<_>>().map(Self)
    }
}
