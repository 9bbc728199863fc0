//! Grammars in several files, and fragments.

mod companions;
mod definitions;
mod extensions;
mod fragments;
mod loading;
mod yacc;

use earley_gen::{Builder, Grammar};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, process};

/// A folder of grammar files, which goes when this does.
struct Project(PathBuf);

impl Project {
    /// `main` is the text of the file of that name.
    fn new(main: &str, others: &[(&str, &str)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("files-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let project = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        others.iter().chain([&("main", main)]).for_each(|(path, text)| project.write(path, text));
        project
    }

    fn write(&self, path: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.0.join(path).parent().unwrap()).unwrap();
        fs::write(self.0.join(path), text).unwrap();
    }

    fn builder(&self) -> Builder {
        Builder::new("main").__within(&self.0)
    }

    /// The tree of a text, or `None`. What `convert` prints must give the same, and neither may have warnings.
    fn parse(&self, text: &str) -> Option<String> {
        let converted = self.builder().convert().unwrap().text;
        let [tree, other] = [self.builder().load(), Grammar::new(&converted)].map(|grammar| {
            let grammar = grammar.unwrap();
            assert!(grammar.warnings().is_empty(), "{:?}\n{converted}", grammar.warnings());
            grammar.parser().parse(text).ok().map(|tree| tree.to_string().replace('"', ""))
        });
        assert_eq!(tree, other, "{converted}");
        tree
    }

    #[track_caller]
    fn gives(&self, text: &str, tree: &str) {
        assert_eq!(self.parse(text).as_deref(), Some(tree));
    }

    #[track_caller]
    fn refuses(&self, text: &str) {
        assert_eq!(self.parse(text), None);
    }

    /// Each diagnostic is given as `code file:line:column`.
    #[track_caller]
    fn reports(&self, wanted: &[&str]) {
        assert_reports(&self.builder(), wanted);
    }
}

#[track_caller]
fn assert_reports(builder: &Builder, wanted: &[&str]) {
    let loaded = builder.load();
    let all = loaded.as_ref().map_or_else(|error| error.diagnostics(), Grammar::warnings);
    let found: Vec<String> = all
        .iter()
        .map(|it| format!("{} {}:{}:{}", it.code(), it.file().replace('\\', "/"), it.line(), it.column()))
        .collect();
    assert_eq!(found, wanted, "{all:?}");
}

impl Drop for Project {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).unwrap();
    }
}

fn alone(main: &str) -> Project {
    Project::new(main, &[])
}

/// `main` comes on the line after the import of `lib`.
fn over(lib: &str, main: &str) -> Project {
    Project::new(&format!("%import \"lib\";\n{main}"), &[("lib", lib)])
}

/// `main` imports `left` and `right`, and those import `lib`. Each text comes on the line after the imports.
fn diamond(lib: &str, [left, right]: [&str; 2], main: &str) -> Project {
    let [left, right] = [left, right].map(|text| format!("%import \"lib\";\n{text}"));
    let main = format!("%import \"left\"; %import \"right\";\n{main}");
    Project::new(&main, &[("lib", lib), ("left", &left), ("right", &right)])
}
