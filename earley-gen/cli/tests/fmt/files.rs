//! What the command does to files.

use crate::{earley, outcome};
use std::fs;
use tempfile::TempDir;

const UNTIDY: &str = "a=b|c ;";
const TIDY: &str = "a = b | c;\n";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Self(folder)
    }

    fn fmt(&self, arguments: &[&str]) -> (i32, String, String) {
        outcome(earley(self.0.path(), &["fmt"]).args(arguments).output().unwrap())
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

#[test]
fn check_shows_the_difference_and_changes_nothing() {
    let folder = Folder::with(&[("a.earley", b"// \x1b[2J\na=b;\n"), ("b.earley", TIDY.as_bytes())]);
    let difference = "--- a.earley\n+++ a.earley\n@@ -1,2 +1,2 @@\n // \u{fffd}[2J\n-a=b;\n+a = b;\n";
    assert_eq!(folder.fmt(&["--check", "a.earley", "b.earley"]), (1, difference.into(), String::new()));
    assert_eq!(folder.read("a.earley"), b"// \x1b[2J\na=b;\n");
    assert_eq!(folder.fmt(&["--check", "b.earley"]), (0, String::new(), String::new()));
    assert_eq!(folder.fmt(&["--check", "missing.earley", "a.earley"]).0, 2);
}

#[test]
fn a_bad_file_is_left_alone_and_the_others_are_done() {
    let bad: [(&str, &[u8], &str); 4] = [
        ("syntax.earley", b"a=b;\nc=(d;", "syntax.earley:2:5"),
        ("latin.earley", b"a=b; // \xe9", "not valid UTF-8"),
        ("rules.abnf", b"a=b ;", "in the notation `abnf`"),
        ("rules.txt", b"a ::= 'b'", "looks like W3C EBNF"),
    ];
    for (name, bytes, message) in bad {
        let folder = Folder::with(&[(name, bytes), ("good.earley", UNTIDY.as_bytes())]);
        let (status, output, errors) = folder.fmt(&[name, "missing.earley", ".", "good.earley"]);
        assert_eq!((status, &*output), (2, ""));
        for wanted in [message, "`missing.earley` cannot be read", "it is a folder"] {
            assert!(errors.contains(wanted), "{errors}");
        }
        assert_eq!((folder.read(name), folder.read("good.earley")), (bytes.into(), TIDY.into()));
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
    }
}

#[test]
fn from_overrules_the_extension() {
    let folder = Folder::with(&[("a.cfg", UNTIDY.as_bytes())]);
    assert_eq!((folder.fmt(&["--from", "earley", "a.cfg"]).0, folder.read("a.cfg")), (0, TIDY.into()));
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[("untidy", UNTIDY.as_bytes()), ("tidy", TIDY.as_bytes()), ("bad", b"a=")]);
    for (name, status, output) in [("untidy", 0, TIDY), ("tidy", 0, TIDY), ("bad", 2, "")] {
        let input = fs::File::open(folder.0.path().join(name)).unwrap();
        let found = outcome(earley(folder.0.path(), &["fmt", "-"]).stdin(input).output().unwrap());
        assert_eq!((found.0, &*found.1), (status, output));
    }
}

#[test]
fn the_encoding_is_kept() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
        |text| text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
    ];
    for (encode, mark) in encodings.into_iter().flat_map(|encode| [(encode, ""), (encode, "\u{feff}")]) {
        let folder = Folder::with(&[("a.earley", &encode(&format!("{mark}a=\"𝄞\";\r\n")))]);
        assert_eq!(folder.fmt(&["a.earley"]).0, 0);
        assert_eq!(folder.read("a.earley"), encode(&format!("{mark}a = \"𝄞\";\r\n")));
    }
    let folder = Folder::with(&[("a.earley", &encodings[1](" é=b;"))]);
    assert_eq!((folder.fmt(&["a.earley"]).0, folder.read("a.earley")), (0, encodings[1]("\u{feff}é = b;\n")));
}

#[test]
fn a_read_only_file_is_an_error_only_if_it_would_change() {
    for (text, status) in [(UNTIDY, 2), (TIDY, 0)] {
        let folder = Folder::with(&[("a.earley", text.as_bytes())]);
        let path = folder.0.path().join("a.earley");
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions).unwrap();
        assert_eq!((folder.fmt(&["a.earley"]).0, folder.read("a.earley")), (status, text.into()));
    }
}

#[test]
#[cfg(unix)]
fn links_and_permissions_stay_and_a_tidy_file_is_not_written() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
    let folder = Folder::with(&[("a.earley", UNTIDY.as_bytes())]);
    let [file, link] = ["a.earley", "link.earley"].map(|name| folder.0.path().join(name));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o654)).unwrap();
    symlink("a.earley", &link).unwrap();
    assert_eq!((folder.fmt(&["link.earley"]).0, folder.read("a.earley")), (0, TIDY.into()));
    let written = fs::metadata(&file).unwrap();
    assert!(link.is_symlink() && written.mode() & 0o777 == 0o654);
    assert_eq!((folder.fmt(&["a.earley"]).0, fs::metadata(&file).unwrap().ino()), (0, written.ino()));
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_halfway_leaves_the_old_file() {
    let text = UNTIDY.repeat(1000);
    let folder = Folder::with(&[("a.earley", text.as_bytes())]);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" fmt a.earley", env!("CARGO_BIN_EXE_earley")]);
    let (status, _, errors) = outcome(shell.current_dir(&folder.0).output().unwrap());
    assert!(status == 2 && errors.contains("`a.earley` cannot be written"), "{errors}");
    assert_eq!((folder.read("a.earley"), fs::read_dir(&folder.0).unwrap().count()), (text.into(), 1));
}
