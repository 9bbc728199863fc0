//! `--from` and `convert`, and the published grammars of `../shared/corpus` after conversion.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{ffi::OsStr, fs};

fn earley(command: &str, grammar: &Path, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Output {
    Command::new(env!("CARGO_BIN_EXE_earley")).arg(command).arg(grammar).args(arguments).output().unwrap()
}

fn save(name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join(name), contents).unwrap();
    folder.join(name)
}

#[test]
fn from_names_the_notation() {
    let grammar = save("pair.txt", "%token A\n%%\npair: A ',' A");
    let output = earley("parse", &grammar, ["--from", "yacc", "--format", "sexp", "--text", "A, A"]);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "(pair \"A\" \",\" \"A\")\n");
    assert_eq!(earley("check", &grammar, ["--from", "peg"]).status.code(), Some(2));
}

#[test]
fn convert_prints_a_grammar_or_its_errors() {
    let output = earley("convert", &save("good.abnf", "a-b = 2%x30-31"), ["--skip", " "]);
    let wanted = "%scannerless;\n%prefer longest;\n\na_b = /[01]/ /[01]/;\n\n%skip / /;\n";
    assert_eq!(String::from_utf8_lossy(&output.stdout), wanted);
    let output = earley("convert", &save("bad.abnf", "a = <words>"), ["--format", "text"]);
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
    assert!(String::from_utf8_lossy(&output.stderr).contains("bad.abnf:1:5"));
}

#[test]
fn a_borrowed_rule_of_octets_needs_the_option_that_the_error_names() {
    let (grammar, library) =
        (save("word.abnf", "word = 1*wide"), save("utf8.abnf", "wide = %xC2-DF %x80-BF"));
    let arguments = ["--with", library.to_str().unwrap(), "--format", "sexp", "--text", "é", "--octets"];
    let output = earley("parse", &grammar, arguments);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "(word (wide \"é\"))\n");
    let output = earley("parse", &grammar, &arguments[..6]);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(errors.contains("utf8.abnf:1:8") && errors.contains("`--octets`"), "{errors}");
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn corpus_grammars_pass_their_suites_after_conversion() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    assert!(corpus.exists(), "there is no {}", corpus.display());
    for name in ["json", "uri", "toml", "turtle", "atis"] {
        let read = |file| fs::read_to_string(corpus.join(name).join(file)).unwrap();
        let suite: Value = serde_json::from_str(&read("suite.json")).unwrap();
        let options = suite["options"].as_array().unwrap().iter().filter_map(Value::as_str);
        let options = options.chain(["--start", suite["start"].as_str().unwrap()]);
        let converted =
            earley("convert", &corpus.join(name).join(suite["grammar"].as_str().unwrap()), options);

        let cases: Vec<Value> =
            read("cases.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let cases: Vec<(&Value, &str)> =
            cases.iter().filter_map(|case| Some((case, case["text"].as_str()?))).collect();
        let files =
            cases.iter().enumerate().map(|(index, (_, text))| save(&format!("{name}-{index}.txt"), text));
        let arguments = ["--count", "--format", "json"].map(PathBuf::from).into_iter().chain(files);
        let output = earley("forest", &save(&format!("{name}.earley"), converted.stdout), arguments);
        let lines = String::from_utf8(output.stdout).unwrap();
        assert_eq!(lines.lines().count(), cases.len(), "{name}");
        for (line, (case, _)) in lines.lines().zip(cases) {
            let count = serde_json::from_str::<Value>(line).unwrap()["count"].take();
            assert_eq!(count != "0", case["accept"], "{name}: {}", case["name"]);
            if let Some(published) = case["count"].as_u64() {
                assert_eq!(count, published.to_string(), "{name}: {}", case["name"]);
            }
        }
    }
}
