//! Inputs in other encodings, with characters that a terminal would act on, and past a limit.

use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

struct Folder(PathBuf);

impl Folder {
    /// Its grammar `any.earley` takes a text without zero bytes as one token.
    fn new(name: &str) -> Self {
        let folder = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join("inputs").join(name));
        fs::create_dir_all(&folder.0).unwrap();
        folder.write("any.earley", r"s = /[^\x00]+/;");
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), bytes).unwrap();
    }

    /// The exit status, the output and the errors.
    fn earley(&self, call: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
        let output = command.args(call.split(' ')).current_dir(&self.0).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        (output.status.code().unwrap(), out, errors)
    }

    fn json(&self, call: &str) -> Value {
        serde_json::from_str(&self.earley(&format!("{call} --format json")).1).unwrap()
    }

    /// The text that these bytes are read as, or the message of their error.
    fn read(&self, bytes: &[u8], encoding: &str) -> Result<String, String> {
        self.write("input", bytes);
        let result = self.json(&format!("parse any.earley input --encoding {encoding}"));
        let text = result["tree"]["children"][0]["text"].as_str().map(str::to_owned);
        text.ok_or_else(|| result["errors"][0]["message"].as_str().unwrap().to_owned())
    }
}

fn wide_forms(text: &str) -> [(&'static str, Vec<u8>); 4] {
    [
        ("utf-16le", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("utf-16be", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("utf-32le", text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect()),
        ("utf-32be", text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect()),
    ]
}

#[test]
fn a_wide_encoding_is_read_by_its_mark_or_its_name_and_else_suggested() {
    let folder = Folder::new("wide");
    for text in ["[1, 2]", "жук é😀", &format!("a{}", "😀".repeat(600))] {
        for ((name, bytes), (_, marked)) in
            wide_forms(text).iter().zip(wide_forms(&format!("\u{feff}{text}")))
        {
            assert_eq!(folder.read(&marked, "utf-8").as_deref(), Ok(text), "{name}");
            assert_eq!(folder.read(bytes, name).as_deref(), Ok(text), "{name}");
            let hint = format!("`--encoding {name}`");
            assert!(folder.read(bytes, "utf-8").unwrap_err().contains(&hint), "{name} {text}");
            assert_eq!(folder.earley("parse any.earley input --lines").2.matches(&hint).count(), 1);
        }
    }
    assert!(!folder.read(b"ab\0\0cd", "utf-8").unwrap_err().contains("--encoding"));
    for broken in [&b"\xff\xfe\0\0a\0\0\0b"[..], b"\xff\xfe\0\0\0\xd8\0\0"] {
        assert!(folder.read(broken, "utf-8").unwrap_err().contains("not valid UTF-32LE"));
    }
}

#[test]
fn the_name_of_a_standard_means_no_code_page() {
    let folder = Folder::new("narrow");
    for (encoding, text) in [
        ("iso-8859-1", "\u{80}ð"),
        ("Latin-1", "\u{80}ð"),
        ("windows-1252", "€ð"),
        ("cp1252", "€ð"),
        ("iso-8859-9", "\u{80}ğ"),
        ("windows-1254", "€ğ"),
        ("iso-8859-11", "\u{80}๐"),
    ] {
        assert_eq!(folder.read(b"\x80\xf0", encoding).as_deref(), Ok(text), "{encoding}");
    }
    assert!(folder.read(b"a\x80", "us-ascii").unwrap_err().contains("0x80 is not valid ASCII"));
}

#[test]
#[cfg(unix)]
fn nothing_that_is_printed_can_disturb_a_terminal() {
    const DISTURBING: &str = "\u{1b}\u{7f}\u{85}\u{9b}\u{61c}\u{200f}\u{202e}\u{2066}";
    let (folder, name) = (Folder::new("printed"), format!("a{DISTURBING}"));
    folder.write("input", DISTURBING);
    folder.write(&format!("{name}.earley"), "s = /(?s).+/;");
    let formats =
        ["tree", "sexp", "dot", "svg"].map(|format| format!("parse any.earley input --format {format}"));
    let others = [
        "forest any.earley input".to_owned(),
        "forest any.earley input --format dot".to_owned(),
        "trace any.earley input".to_owned(),
        format!("classify -g {name}.earley input"),
        format!("classify -g {name}.earley input --nearest"),
        format!("parse any.earley {name}.missing"),
    ];
    for call in formats.iter().chain(&others) {
        let (status, out, errors) = folder.earley(call);
        assert_eq!(status, if call.ends_with("missing") { 2 } else { 0 }, "{call:?}: {errors:?}");
        assert!(!(out + &errors).contains(|it| DISTURBING.contains(it)), "{call:?}");
    }
    let line = folder.earley("parse any.earley input --format sexp").1;
    assert_eq!(serde_json::from_str::<String>(&line["(s ".len()..line.len() - 2]).unwrap(), DISTURBING);
}

#[test]
fn the_separators_of_unicode_stay_as_they_are_in_a_tree() {
    let folder = Folder::new("separators");
    folder.write("input", "\u{2028}\u{2029}\u{202a}");
    assert_eq!(folder.earley("parse any.earley input --format sexp").1, "(s \"\u{2028}\u{2029}\\u202a\")\n");
}

#[test]
fn a_file_may_follow_recover() {
    let folder = Folder::new("recover");
    folder.write("list.earley", r#"s = "[" "a"* "]";"#);
    for (name, text) in [("one.txt", "[a"), ("two", "[aa"), ("panic", "[")] {
        folder.write(name, text);
    }
    let wanted = folder.earley("parse list.earley one.txt two --recover local");
    assert_eq!((wanted.0, wanted.1.matches("(missing)").count()), (1, 2));
    for call in [
        "list.earley --recover one.txt two",
        "list.earley one.txt --recover two",
        "--recover list.earley one.txt two",
    ] {
        assert_eq!(folder.earley(&format!("parse {call}")), wanted, "{call}");
    }
    assert_eq!(folder.json("parse list.earley --recover panic --text [a]")["ok"], true);
    assert!(folder.earley("parse list.earley --recover panik").2.contains("possible values"));
}

#[test]
fn a_class_at_its_limit_leaves_the_others_ranked() {
    let folder = Folder::new("classify");
    folder.write("numbers.earley", r#"s = "[" /[0-9]+/ ** "," "]";"#);
    folder.write("words.earley", r#"s = /[a-z]+/ ** ",";"#);
    folder.write("input", format!("[{}1]", "1,".repeat(1_000)));
    let call = "classify -g words.earley -g numbers.earley input --nearest";
    let (status, out, errors) = folder.earley(call);
    assert_eq!((status, &*out), (0, "numbers 0\n"));
    assert!(errors.starts_with("warning: input: `words` is left out: "), "{errors}");
    let result = folder.json(call);
    assert_eq!(
        json!([result["ok"], result["classes"], result["unranked"]]),
        json!([true, ["numbers"], ["words"]])
    );
    assert_eq!(folder.json("classify -g words.earley input --nearest")["errors"][0]["kind"], "limit");
}
