//! Options, and everything that touches files or speaks to Cargo.

use crate::check::{Effort, Policy};
use crate::diagnostic::{Diagnostic, Error, Fault, Faults};
use crate::grammar::Options;
use crate::source::{Source, Span};
use crate::{Engine, Grammar, Notation};
use earley_gen_core::limits::FILE_BYTES;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{env, fs, sync::Arc};

/// In `build.rs`: generates the parser that `earley_runtime::include_parser!("stem")` defines.
///
/// The path is relative to the crate's `Cargo.toml`. A mistake in the grammar fails the build, with its place.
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
    path: PathBuf,
    text: Option<Vec<u8>>,
    notation: Option<Notation>,
    options: Options,
    name: Option<String>,
    views: Option<String>,
    denies_warnings: bool,
    policy: Policy,
}

impl Builder {
    /// Starts from a grammar file.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Self {
            path: grammar.as_ref().to_owned(),
            text: None,
            notation: None,
            options: Options::default(),
            name: None,
            views: None,
            denies_warnings: false,
            policy: Policy::default(),
        }
    }

    /// Starts from a grammar's text, or its bytes, as if `file` held it.
    pub fn from_text(file: impl AsRef<Path>, text: impl Into<Vec<u8>>) -> Self {
        Self { text: Some(text.into()), ..Self::new(file) }
    }

    /// Reads the grammar in this notation, whatever the file's extension says.
    pub fn notation(self, notation: Notation) -> Self {
        Self { notation: Some(notation), ..self }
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

    /// Lets each `%extern` token's name stand for it in the text, between spaces, as the command does.
    pub fn spell_externs(mut self) -> Self {
        self.options.spells_externs = true;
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
    pub fn views(self, module: impl Into<String>) -> Self {
        Self { views: Some(module.into()), ..self }
    }

    /// Reads and checks the grammar, for use at run time.
    ///
    /// # Errors
    /// If the file cannot be read, or with everything that is wrong with it.
    pub fn load(&self) -> Result<Grammar, Error> {
        let grammar = Grammar::compile(self.source()?, self.chosen_notation(), &self.options, &self.policy)?;
        if self.denies_warnings && !grammar.warnings().is_empty() {
            return Err(Error { diagnostics: grammar.warnings().iter().map(Diagnostic::denied).collect() });
        }
        Ok(grammar)
    }

    /// The grammar in the `.earley` notation, with the options written into it, and its warnings.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn convert(&self) -> Result<(String, Vec<Diagnostic>), Error> {
        let warnings = self.load()?.warnings().to_vec();
        Ok((self.chosen_notation().convert(&self.source()?.text, &self.options), warnings))
    }

    fn chosen_notation(&self) -> Notation {
        self.notation.unwrap_or_else(|| Notation::of_file(&self.path))
    }

    /// Stops just past the limit, since a device or a pipe may never end.
    fn read_file(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        fs::File::open(&self.path)?.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn source(&self) -> Result<Source, Error> {
        let name = self.path.display().to_string();
        let bytes = self.text.clone().map_or_else(|| self.read_file(), Ok);
        let decode =
            |bytes: Vec<u8>| (bytes.len() <= FILE_BYTES).then(|| self.chosen_notation().decode(&bytes));
        let (text, fault) = match bytes.map(decode) {
            Ok(None) => (String::new(), Fault::limit(None, "the number of bytes in the file", FILE_BYTES)),
            Ok(Some(Ok(text))) => return Ok(Source { name, text }),
            Ok(Some(Err((text, encoding)))) => {
                let fault = Fault::error(
                    "encoding",
                    Span::from(text.len()..text.len()),
                    format!("the file is not valid {encoding} here"),
                );
                (text, fault.help("save it as UTF-8"))
            }
            Err(error) => (String::new(), Fault::error("io", None, format!("cannot be read: {error}"))),
        };
        let mut faults = Faults::default();
        faults.push(fault);
        Err(Error { diagnostics: faults.into_diagnostics(&Arc::new(Source { name, text })) })
    }

    /// The Rust that [`build`](Self::build) would write, and the grammar's warnings.
    ///
    /// # Errors
    /// As for [`load`](Self::load), or if the code would be too large to compile.
    pub fn generate(&self) -> Result<(String, Vec<Diagnostic>), Error> {
        let grammar = self.load()?;
        Ok((grammar.to_rust(&self.stem(), self.views.as_deref())?, grammar.warnings().to_vec()))
    }

    /// In `build.rs`: writes the parser under `OUT_DIR`, and has Cargo run again when the grammar changes.
    ///
    /// Errors and warnings go to Cargo, which fails the build on an error.
    pub fn build(&self) {
        if self.text.is_none() {
            println!("cargo::rerun-if-changed={}", self.path.display());
        }
        if let Err(message) = self.write_parser() {
            tell_cargo("error", &message);
        }
    }

    fn write_parser(&self) -> Result<(), String> {
        let folder = env::var_os("OUT_DIR").ok_or("`OUT_DIR` is not set: `build` belongs in build.rs")?;
        let stem = self.stem();
        if stem.is_empty()
            || stem.contains(|character: char| character.is_control() || "=/\\".contains(character))
        {
            return Err(format!("{stem:?} cannot name a parser; give another with `Builder::name`"));
        }
        let output = Path::new(&folder).join(format!("{stem}.earley.rs"));
        let (rust, warnings) = self.generate().map_err(|error| {
            // There may be none to remove.
            let _ = fs::remove_file(&output);
            error.to_string()
        })?;
        warnings.iter().for_each(|warning| tell_cargo("warning", &warning.to_string()));
        if fs::read_to_string(&output).ok().as_ref() != Some(&rust) {
            fs::write(&output, rust)
                .map_err(|error| format!("cannot write {}: {error}", output.display()))?;
        }
        println!("cargo::rustc-env=EARLEY_PARSER_{stem}={}", output.display());
        Ok(())
    }

    fn stem(&self) -> String {
        self.name
            .clone()
            .unwrap_or_else(|| self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned())
    }
}

/// Cargo reads an instruction from each line, so no line of a message may go without the prefix.
fn tell_cargo(level: &str, message: &str) {
    message.lines().for_each(|line| println!("cargo::{level}={line}"));
}
