//! A transcript of `check` and `sets`. `UPDATE_SNAPSHOTS=1` writes it anew.

use std::{env, fs, process::Command};

const CALLS: &[&str] = &[
    "check sums.earley --thorough",
    "check sums.earley --format json",
    "check else.earley",
    "check else.earley --format json --deny-warnings",
    "check else.earley --format none --deny-warnings --allow ambiguous",
    "check mirror.earley --deny-warnings",
    "check ranges.earley",
    "check ranges.earley --format json",
    "check broken.earley",
    "check broken.earley --format json",
    "check demanding.earley --format json",
    "sets sums.earley",
    "sets else.earley",
];

#[test]
fn the_command_matches_its_transcript() {
    let mut transcript = String::new();
    for call in CALLS {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
        let output =
            command.args(call.split(' ')).current_dir("tests/check").env("NO_COLOR", "1").output().unwrap();
        let [errors, results] = [output.stderr, output.stdout].map(|bytes| String::from_utf8(bytes).unwrap());
        let errors: String =
            errors.lines().map(|line| format!("2> {line}").trim_end().to_owned() + "\n").collect();
        transcript +=
            &format!("$ earley {call}\n{errors}{results}exit {}\n\n", output.status.code().unwrap());
    }
    let path = "tests/check/transcript.snap";
    if env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(path, &transcript).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == transcript, "{path} differs from:\n{transcript}");
}
