//! The grammars and transcripts in the manual are true.

use std::path::{Path, PathBuf};
use std::process::Command;

const PAGES: &[&str] = &[
    "README.md",
    "docs/notation.md",
    "docs/recipes.md",
    "docs/api.md",
    "docs/data.md",
    "docs/errors.md",
    "docs/incremental.md",
    "docs/language-tools.md",
    "docs/scanners.md",
    "docs/command.md",
    "docs/testing.md",
    "docs/fmt.md",
    "docs/textbook.md",
    "docs/inspecting.md",
    "docs/from-pest.md",
    "docs/from-lalrpop.md",
];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn blocks(language: &str) -> Vec<String> {
    let opener = format!("```{language}\n");
    let of_page = |page| {
        let text = std::fs::read_to_string(root().join(page)).unwrap();
        text.split(&opener)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    // The grammars on that page are there for their warnings.
    let warned = (language == "console").then_some(&"docs/diagnostics.md");
    let blocks: Vec<String> = PAGES.iter().chain(warned).flat_map(of_page).collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn each_grammar_loads_without_a_warning() {
    for block in blocks("earley") {
        let grammar = earley_gen::Grammar::new(&block).unwrap();
        assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    }
}

#[test]
fn the_examples_run_on_the_grammars_that_are_shown() {
    for name in ["calls", "outline", "pairs", "settings", "sums", "typedefs"] {
        let compiled = std::fs::read_to_string(root().join(format!("docs/manual-tests/src/{name}.earley")));
        assert!(blocks("earley").contains(&compiled.unwrap()), "{name}");
    }
    for name in ["conditions", "indentation", "interpolation", "keywords", "semicolons"] {
        let run = std::fs::read_to_string(root().join(format!("docs/recipes/{name}.earley")));
        assert!(blocks("earley").contains(&run.unwrap()), "{name}");
    }
}

#[test]
#[cfg(unix)]
fn each_transcript_is_what_the_command_prints() {
    for block in blocks("console") {
        for step in format!("\n{}", block.trim_end()).split("\n$ ").skip(1) {
            let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
            let script = format!("earley() {{ \"$EARLEY\" \"$@\"; }}; {command} 2>&1");
            let mut shell = Command::new("sh");
            shell.args(["-c", &script]).env("EARLEY", env!("CARGO_BIN_EXE_earley")).env("NO_COLOR", "1");
            let output = shell.current_dir(root()).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), expected, "{command}");
        }
    }
}
