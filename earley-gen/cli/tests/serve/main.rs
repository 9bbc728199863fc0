//! `earley serve` and `earley lsp`, through the protocol and from a real editor.

mod completion;
mod editor;
mod features;
mod grammars;
mod messages;
mod neovim;
mod positions;
mod reloading;

use editor::{Editor, list};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn example(name: &str) -> PathBuf {
    root().join(format!("examples/{name}/src/{name}.earley"))
}

/// A new folder with these files.
fn folder(name: &str, files: &[(&str, &str)]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("serve").join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    folder
}

fn command(grammar: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
    command.arg("serve").arg(grammar);
    command
}

fn serve(grammar: &Path) -> Editor {
    Editor::start(command(grammar), json!({}))
}

/// Each semantic token as `LINE:COLUMN+LENGTH TYPE MODIFIER…`.
fn colours(editor: &mut Editor) -> Vec<String> {
    let tokens = editor.ask("semanticTokens/full", json!({}));
    decode(editor, &tokens)
}

fn decode(editor: &Editor, tokens: &Value) -> Vec<String> {
    let legend = &editor.capabilities["semanticTokensProvider"]["legend"];
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column) = (0, 0);
    let describe = |token: &[usize]| {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let modifiers =
            (0..).zip(list(&legend["tokenModifiers"])).filter(|(bit, _)| token[4] >> bit & 1 == 1);
        let names = [&legend["tokenTypes"][token[3]]].into_iter().chain(modifiers.map(|it| it.1));
        let names: Vec<_> = names.map(|name| name.as_str().unwrap()).collect();
        format!("{line}:{column}+{} {}", token[2], names.join(" "))
    };
    numbers.chunks(5).map(describe).collect()
}
