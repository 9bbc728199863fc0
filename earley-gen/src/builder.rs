//! The options, and the ways into the generator.

use crate::check::{Effort, Policy};
use crate::diagnostic::{Diagnostic, Error, denied, failure};
use crate::emit::CodeOptions;
use crate::file::Origin;
use crate::syntax::Options;
use crate::{Draft, Engine, Grammar, Notation, cargo, conversion, drafting, file, import};
use proc_macro2::{Ident, TokenStream};
use std::path::{Path, PathBuf};

/// In `build.rs`: generates the parser that `earley_runtime::include_parser!("stem")` defines.
///
/// The path is relative to the crate's `Cargo.toml`. A mistake in the grammar fails the build, with its location.
///
/// ```no_run
/// earley_gen::build("src/json.earley");
/// ```
pub fn build(grammar: impl AsRef<Path>) {
    Builder::new(grammar).build();
}

/// A grammar file, and how to read it and name its parser.
///
/// ```no_run
/// earley_gen::Builder::new("src/query.earley").ignore_case().name("sql").build();
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    origin: Origin,
    notation: Option<Notation>,
    options: Options,
    name: Option<String>,
    code: CodeOptions,
    denies_warnings: bool,
    policy: Policy,
}

/// What a [`Builder`] has written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// Rust, or a grammar.
    pub text: String,
    /// Those of the grammar that it was made from.
    pub warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Reads a grammar in the `.earley` notation. It reads no file, so `%import` is an error.
    ///
    /// ```
    /// let error = earley_gen::Grammar::new("list = item*;").unwrap_err();
    /// assert_eq!(error.diagnostics()[0].code(), "undefined");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// With everything that is wrong with it.
    pub fn new(text: &str) -> Result<Self, Error> {
        Builder::from_text("grammar.earley", text).__without_folder().load()
    }

    /// Reads a grammar file. [`Builder::load`] does the same with options.
    ///
    /// ```
    /// # let path = std::env::temp_dir().join(format!("earley-number-{}.abnf", std::process::id()));
    /// std::fs::write(&path, "number = 1*DIGIT\n")?;
    /// assert!(earley_gen::Grammar::load(&path)?.parser().parse("42").is_ok());
    /// # std::fs::remove_file(path)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, or with everything that is wrong with it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Builder::new(path).load()
    }
}

impl Builder {
    /// Starts from a grammar file.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Self {
            origin: Origin {
                path: grammar.as_ref().to_owned(),
                text: None,
                base: Some(PathBuf::new()),
                companions: Vec::new(),
                held: Vec::new(),
            },
            notation: None,
            options: Options::default(),
            name: None,
            code: CodeOptions::default(),
            denies_warnings: false,
            policy: Policy::default(),
        }
    }

    /// Starts from a grammar's text, or its bytes, as if `file` held it. Its imports are read from beside `file`.
    pub fn from_text(file: impl AsRef<Path>, text: impl Into<Vec<u8>>) -> Self {
        let mut builder = Self::new(file);
        builder.origin.text = Some(text.into());
        builder
    }

    /// For a text that has no place on disk, and so can import nothing.
    #[doc(hidden)]
    pub fn __without_folder(mut self) -> Self {
        self.origin.base = None;
        self
    }

    /// Takes paths as relative to `folder`, which diagnostics then leave out. For the derive.
    #[doc(hidden)]
    pub fn __within(mut self, folder: &Path) -> Self {
        self.origin.base = Some(folder.to_owned());
        self
    }

    /// Takes `text` for what `file` holds, wherever that is given or imported. For editors, whose files may be unsaved.
    #[doc(hidden)]
    pub fn __holding(mut self, file: impl AsRef<Path>, text: impl Into<Vec<u8>>) -> Self {
        self.origin.held.push((file.as_ref().to_owned(), text.into()));
        self
    }

    /// Reads the grammar in this notation, whatever the file's extension says.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation: Some(notation), ..self }
    }

    /// Adds a file after the grammar's own, such as one from which an ABNF or EBNF grammar borrows rules, the lex
    /// file of a yacc file, or an ANTLR grammar that lies in another folder.
    ///
    /// The path is relative to the same folder as the grammar's. A `.earley` grammar has `%import` instead.
    pub fn with(mut self, file: impl AsRef<Path>) -> Self {
        self.origin.companions.push(file.as_ref().to_owned());
        self
    }

    /// Makes `rule` an entry point. Rules given so replace those of `%start`.
    pub fn start(mut self, rule: impl Into<String>) -> Self {
        self.options.starts.push(rule.into());
        self
    }

    /// Adds a skip. The pattern has no slashes around it.
    pub fn skip(mut self, pattern: impl Into<String>) -> Self {
        self.options.skips.push(pattern.into());
        self
    }

    /// Lets every literal token match in any case.
    pub fn ignore_case(mut self) -> Self {
        self.options.ignores_case = true;
        self
    }

    /// Takes the values of an ABNF grammar as the octets of UTF-8, not as characters. Then `%xC3.A9` is `é`.
    pub fn octets(mut self) -> Self {
        self.options.counts_octets = true;
        self
    }

    /// Lets each `%extern` token's name stand for it in the text, between spaces, as the command does.
    pub fn spell_externs(mut self) -> Self {
        self.options.spells_externs = true;
        self
    }

    /// Settles the predicate `{code}?` of an ANTLR grammar for every text. Those that depend on the text are for
    /// [`Parser::predicates`](earley_runtime::Parser::predicates).
    pub fn predicate(mut self, code: impl Into<String>, holds: bool) -> Self {
        self.options.predicates.insert(code.into(), holds);
        self
    }

    /// Demands an engine, whatever `%engine` says.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = Some(engine);
        self
    }

    /// Silences a warning in the whole grammar, as `%allow` does. The other notations have no `%allow`.
    pub fn allow(mut self, code: impl Into<String>) -> Self {
        self.policy.allowed.push(code.into());
        self
    }

    /// Makes an error of each warning that the grammar does not `%allow`.
    pub fn deny_warnings(self) -> Self {
        Self { denies_warnings: true, ..self }
    }

    /// Searches for ambiguity with thirty times the usual budget, which is too slow for most build scripts.
    pub fn thorough(mut self) -> Self {
        self.policy.effort = Effort::Thorough;
        self
    }

    /// Takes the place of the file's stem: in `include_parser!`, and as the name of the type and the module.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Names the module of typed views, which is otherwise the type's name in snake case.
    pub fn views(mut self, module: impl Into<String>) -> Self {
        self.code.views = Some(module.into());
        self
    }

    /// Also generates the module `ast`: plain structs and enums that own their data, and can be printed as text.
    pub fn ast(mut self) -> Self {
        self.code.ast = true;
        self
    }

    /// Also generates the module `visit` for views, and with [`ast`](Self::ast) also `ast::visit` and `ast::visit_mut`.
    pub fn visitors(mut self) -> Self {
        self.code.visitors = true;
        self
    }

    /// Also generates the trait `actions::Actions`, by which [`Tree::run`](earley_runtime::Tree::run) computes your own
    /// values.
    pub fn actions(mut self) -> Self {
        self.code.actions = true;
        self
    }

    /// Gives a view one more accessor for each label over several literals. For `op:("+" | "-")` it is `op_kind`, which
    /// gives an enum.
    pub fn operators(mut self) -> Self {
        self.code.operators = true;
        self
    }

    /// What goes beside a type that is already defined, for the `grammar` that this has loaded. For the derive.
    #[doc(hidden)]
    pub fn __items(
        &self,
        grammar: &Grammar,
        visibility: &TokenStream,
        parser: &Ident,
    ) -> Result<TokenStream, Error> {
        grammar.to_items(visibility, parser, &self.code)
    }

    /// Reads and checks the grammar, for use at run time.
    ///
    /// # Errors
    /// If the file cannot be read, or with everything that is wrong with it.
    pub fn load(&self) -> Result<Grammar, Error> {
        let notation = self.chosen_notation();
        let source = file::load(&self.origin, notation).source?;
        let grammar = Grammar::compile(source, notation, &self.options, &self.policy)?;
        if self.denies_warnings && !grammar.warnings().is_empty() {
            return Err(failure(grammar.warnings().iter().map(denied).collect()));
        }
        Ok(grammar)
    }

    /// The quick part of [`load`](Self::load), for editors: the diagnostics that need no lexer and no automaton.
    #[doc(hidden)]
    pub fn __draft(&self) -> (Vec<Diagnostic>, Option<Draft>) {
        let notation = self.chosen_notation();
        let source = match file::load(&self.origin, notation).source {
            Ok(source) => source,
            Err(error) => return (error.diagnostics().to_vec(), None),
        };
        let (findings, draft) = drafting::draft(source, notation, &self.options, &self.policy);
        (findings.into_diagnostics(draft.as_ref()), draft)
    }

    /// The grammar as one file in the `.earley` notation, with the options written into it, and its warnings.
    ///
    /// # Errors
    /// As for [`load`](Self::load), or if the notation cannot say what an ANTLR or lex file does.
    pub fn convert(&self) -> Result<Output, Error> {
        conversion::convert(&self.load()?, self.chosen_notation(), &self.options)
    }

    /// The files to watch for changes: the grammar's own, unless it is given as text, those given
    /// [`with`](Self::with) it, and those that it imports.
    pub fn files(&self) -> Vec<PathBuf> {
        file::load(&self.origin, self.chosen_notation()).paths
    }

    fn chosen_notation(&self) -> Notation {
        self.notation.unwrap_or_else(|| import::notation_of(&self.origin.path))
    }

    /// The Rust that [`build`](Self::build) would write, and the grammar's warnings.
    ///
    /// # Errors
    /// As for [`load`](Self::load), or if the code would be too large to compile.
    pub fn generate(&self) -> Result<Output, Error> {
        let grammar = self.load()?;
        let text = grammar.while_checking(|| grammar.to_rust(&self.stem(), &self.code))?;
        Ok(Output { text, warnings: grammar.warnings().to_vec() })
    }

    /// In `build.rs`: writes the parser under `OUT_DIR`, and has Cargo run again when any of its files changes.
    ///
    /// Errors and warnings go to Cargo, which fails the build on an error.
    pub fn build(&self) {
        cargo::build(self);
    }

    pub(crate) fn stem(&self) -> String {
        self.name.clone().unwrap_or_else(|| {
            self.origin.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
        })
    }
}
