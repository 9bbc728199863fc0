//! The generator and the runtime, as the playground's worker calls them.
//!
//! Results are JSON, in the shapes of `src/engine/protocol.ts`, but with offsets in bytes of UTF-8.

mod report;
mod rows;

use earley_gen::{Builder, Notation};
use earley_runtime::{ErrorKind, Parser};
use earley_tools::draw;
use serde_json::json;
use std::path::Path;
use wasm_bindgen::prelude::*;

/// What one text may take. A worker's memory never shrinks, and a phone has little.
const MAX_MEMORY: usize = 512 << 20;

#[wasm_bindgen]
extern "C" {
    /// The worker defines it.
    #[wasm_bindgen(js_name = reportPanic)]
    fn report_panic(message: &str);
}

/// A panic is a trap here, which would lose its message.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| report_panic(&panic.to_string())));
}

/// A `.earley` file, laid out as by `earley fmt`.
#[wasm_bindgen]
pub fn format(text: &str) -> Result<String, JsError> {
    earley_tools::format::format(text).map_err(report::refusal)
}

/// A grammar's files, and how to read them.
#[wasm_bindgen]
pub struct Source(Builder);

#[wasm_bindgen]
impl Source {
    /// The first file is the grammar's own. The others are for its imports, or else as by `--with`.
    #[wasm_bindgen(constructor)]
    pub fn new(names: Vec<String>, texts: Vec<String>) -> Result<Source, JsError> {
        let (own, others) = names.split_first().ok_or_else(|| JsError::new("a grammar needs a file"))?;
        let builder =
            names.iter().zip(texts).fold(Builder::new(own), |it, (name, text)| it.__holding(name, text));
        let extension = Path::new(own).extension().and_then(|it| it.to_str());
        Ok(Self(match extension.and_then(|it| it.parse().ok()) {
            None | Some(Notation::Earley) => builder,
            Some(_) => others.iter().fold(builder, Builder::with),
        }))
    }

    pub fn start(self, rule: &str) -> Self {
        Self(self.0.start(rule))
    }

    pub fn skip(self, pattern: &str) -> Self {
        Self(self.0.skip(pattern))
    }

    #[wasm_bindgen(js_name = ignoreCase)]
    pub fn ignore_case(self) -> Self {
        Self(self.0.ignore_case())
    }

    pub fn octets(self) -> Self {
        Self(self.0.octets())
    }

    /// The diagnostics, the engine and the verdict on ambiguity.
    pub fn check(self) -> String {
        report::check(&self.0.load()).to_string()
    }

    /// Gives nothing if the grammar has an error.
    pub fn load(self) -> Option<Grammar> {
        self.0.spell_externs().load().ok().map(Grammar)
    }

    /// The page of railroad diagrams.
    pub fn diagrams(self) -> Result<String, JsError> {
        Ok(draw::Diagrams::new(&self.0.load().map_err(report::refusal)?)
            .kind(draw::Kind::Railroad)
            .to_html()?)
    }

    /// The Rust that `build.rs` would write, with any of `ast`, `visitors` and `actions`.
    pub fn rust(self, extras: Vec<String>) -> Result<String, JsError> {
        let add = |builder: Builder, extra: &String| match extra.as_str() {
            "ast" => Ok(builder.ast()),
            "visitors" => Ok(builder.visitors()),
            "actions" => Ok(builder.actions()),
            _ => Err(JsError::new("no such code can be generated")),
        };
        Ok(extras.iter().try_fold(self.0, add)?.generate().map_err(report::refusal)?.text)
    }
}

/// A grammar that is ready for texts.
#[wasm_bindgen]
pub struct Grammar(earley_gen::Grammar);

#[wasm_bindgen]
impl Grammar {
    /// The tree and all errors. Only a limit leaves no tree.
    pub fn parse(&self, text: &str) -> String {
        match self.parser().recover(text) {
            Ok(it) => json!({ "tree": rows::of(it.tree().node()), "errors": it.errors() }),
            Err(error) => json!({ "tree": null, "errors": [error] }),
        }
        .to_string()
    }

    /// How many readings there are, and the one at `index`, or else the last.
    pub fn reading(&self, text: &str, index: usize) -> Result<String, JsError> {
        let forest = self.parser().forest(text).map_err(|error| match error.kind() {
            ErrorKind::Limit => JsError::new(error.message()),
            _ => JsError::new("the text has an error, and so no reading"),
        })?;
        let found = forest.trees().take(index + 1).enumerate().last();
        let (index, tree) = found.ok_or_else(|| JsError::new("the text has no reading"))?;
        let count = forest.count().to_string();
        Ok(json!({ "count": count, "index": index, "tree": rows::of(tree.node()) }).to_string())
    }

    fn parser(&self) -> Parser<'_> {
        self.0.parser().max_memory(MAX_MEMORY)
    }
}
