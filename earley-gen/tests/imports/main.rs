//! Grammars in other notations. Each verdict is asked of the original and of its conversion.

mod abnf;
mod antlr;
mod convert;
mod ebnf;
mod lex;
mod nltk;
mod octets;
mod random;
mod recognition;
mod rex;
mod yacc;

use earley_gen::{Builder, Grammar};

/// A grammar as the command loads it, and the same after `convert`.
struct Both {
    original: Grammar,
    converted: Grammar,
    text: String,
}

fn load(file: &str, text: &str) -> Both {
    Both::new(Builder::from_text(file, text))
}

impl Both {
    fn new(builder: Builder) -> Self {
        let text = builder.convert().unwrap().text;
        let converted = Builder::from_text("converted.earley", &*text).spell_externs().load();
        let converted = converted.unwrap_or_else(|error| panic!("{text}\n{error}"));
        Self { original: builder.spell_externs().load().unwrap(), converted, text }
    }

    #[track_caller]
    fn accepts(&self, text: &str) -> bool {
        let [original, converted] =
            [&self.original, &self.converted].map(|grammar| grammar.parser().forest(text).is_ok());
        assert_eq!(original, converted, "{text:?} after conversion to\n{}", self.text);
        original
    }

    #[track_caller]
    fn check(&self, accepted: &[&str], rejected: &[&str]) -> &Self {
        for text in accepted {
            assert!(self.accepts(text), "{text:?} is rejected by\n{}", self.text);
        }
        for text in rejected {
            assert!(!self.accepts(text), "{text:?} is accepted by\n{}", self.text);
        }
        self
    }

    fn tree(&self, text: &str) -> String {
        self.original.parser().parse(text).unwrap().to_string()
    }

    fn readings(&self, text: &str) -> String {
        self.original.parser().forest(text).unwrap().count().to_string()
    }

    fn size(&self) -> (usize, usize) {
        (self.original.rule_count(), self.original.alternative_count())
    }
}

/// Each diagnostic as `severity code line:column`.
fn diagnostics(file: &str, text: impl Into<Vec<u8>>) -> Vec<String> {
    diagnostics_of(&Builder::from_text(file, text))
}

fn diagnostics_of(builder: &Builder) -> Vec<String> {
    let loaded = builder.load();
    let all = loaded.as_ref().map_or_else(|error| error.diagnostics(), Grammar::warnings);
    all.iter().map(|it| format!("{} {} {}:{}", it.severity(), it.code(), it.line(), it.column())).collect()
}

const NONE: [&str; 0] = [];
