//! What `docs/architecture.md` says of the source is so.

use earley_tests::{command::Outcome, project};
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

/// The folder or file of a module, and all that is in it.
fn sources(module: &Path) -> Vec<PathBuf> {
    match fs::read_dir(module) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![module.with_extension("rs")],
    }
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|character: char| !character.is_alphanumeric() && character != '_')
        .filter(|word| !word.is_empty())
}

/// The names that follow `crate::`, alone or in braces. Comments may link anywhere, and macros expand elsewhere.
fn used_names(source: &str) -> Vec<&str> {
    let is_code = |at: usize| {
        let line = source[..at].rsplit('\n').next().unwrap();
        !line.contains("//") && !line.ends_with('$')
    };
    let paths = source.match_indices("crate::").filter(|&(at, _)| is_code(at));
    let names = paths.flat_map(|(at, prefix)| match source[at + prefix.len()..].strip_prefix('{') {
        Some(group) => {
            group[..group.find(';').unwrap()].split(',').filter_map(|path| words(path).next()).collect()
        }
        None => Vec::from_iter(words(&source[at + prefix.len()..]).next()),
    });
    names.collect()
}

/// The order is that of the runtime's `lib.rs`.
#[test]
fn no_layer_uses_a_later_one() {
    let folder = project().join("earley-runtime/src");
    let root = fs::read_to_string(folder.join("lib.rs")).unwrap();
    let declared = root.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "));
    let layers: Vec<&str> = declared.filter_map(|rest| rest.strip_suffix(';')).collect();
    // A name that the root exports belongs to the layer that it comes from.
    let exports: Vec<&str> =
        root.split("\npub use ").skip(1).map(|rest| &rest[..rest.find(';').unwrap()]).collect();
    let layer_of = |name: &str| {
        let export = exports.iter().find(|export| {
            words(export).last() == Some(name)
                || export.contains('{') && words(export.split('{').nth(1).unwrap()).any(|word| word == name)
        });
        let module = export.map_or(name, |export| words(export).next().unwrap());
        layers.iter().position(|&layer| layer == module)
    };
    let (mut uses, mut faults) = (0, Vec::new());
    for (index, layer) in layers.iter().enumerate() {
        for path in sources(&folder.join(layer)) {
            for name in used_names(&fs::read_to_string(&path).unwrap()) {
                uses += usize::from(layer_of(name).is_some());
                if layer_of(name).is_some_and(|used| used > index) {
                    faults.push(format!("{} uses {name}", path.display()));
                }
            }
        }
    }
    assert!(layers.len() > 10 && uses > 100, "{layers:?}, {uses}");
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn paths_are_found_in_code_alone() {
    let source =
        "use crate::push::Stream;\n/// [a](crate::Parser)\nuse crate::{Tree,\n api::testing};\n$crate::x!();";
    assert_eq!(used_names(source), ["push", "Tree", "api"]);
}

/// The page leaves out the folders above a path where its row or section tells them.
#[test]
fn every_path_on_the_page_exists() {
    let arguments = ["ls-files", "--cached", "--others", "--exclude-standard"];
    let files = Outcome::of(Command::new("git").args(arguments).current_dir(project())).output;
    let files = format!("\n{files}")
        .replace('\n', "\n/")
        .replace("earley-runtime/src/", "earley-runtime/src/runtime/");
    let page = fs::read_to_string(project().join("docs/architecture.md")).unwrap();
    let is_path = |code: &&str| {
        code.len() > 3 && ["/", ".rs", ".md", ".ts", ".py"].iter().any(|end| code.ends_with(end))
    };
    let paths: Vec<&str> = page.split('`').skip(1).step_by(2).filter(is_path).collect();
    let missing: Vec<_> = paths.iter().filter(|path| !files.contains(&format!("/{path}"))).collect();
    assert!(
        paths.len() > 100 && missing.is_empty(),
        "{} paths, of which these are missing: {missing:?}",
        paths.len()
    );
}
