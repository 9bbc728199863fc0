//! Colour, a closed pipe, and completion in a shell.

use std::io::Write;
use std::process::{Command, Stdio};

const EARLEY: &str = env!("CARGO_BIN_EXE_earley");

fn is_colored(call: &str, variables: &[&str]) -> bool {
    let mut command = Command::new(EARLEY);
    command.args(call.split(' ')).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    let output = command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
    [output.stdout, output.stderr].concat().contains(&0x1b)
}

/// `CLICOLOR_FORCE` stands in for a terminal.
#[test]
fn no_color_and_a_pipe_each_turn_colour_off() {
    for call in ["check tests/check/broken.earley", "--help", "parse --no-such-flag"] {
        assert!(is_colored(call, &["CLICOLOR_FORCE"]), "{call}");
        assert!(!is_colored(call, &["CLICOLOR_FORCE", "NO_COLOR"]) && !is_colored(call, &[]), "{call}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_status_so_far() {
    // The output of the longer inputs is more than the command buffers.
    for (first, lines, status) in [("1", 1, 0), ("1", 20_000, 0), ("-", 1, 1), ("-", 20_000, 1)] {
        let mut command = Command::new(EARLEY);
        command.args(["parse", "../../docs/manual-tests/src/minus.earley", "--lines", "--format", "json"]);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        write!(child.stdin.take().unwrap(), "{first}{}", "\n1".repeat(lines)).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(status), 0), "{first} {lines}");
    }
}

#[test]
fn each_shell_gets_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Command::new(EARLEY).args(["completions", shell]).output().unwrap().stdout;
        let script = String::from_utf8(script).unwrap();
        assert!(script.contains("forest") && script.contains("deny-warnings"), "{shell}");
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_a_command_and_a_value() {
    let script = r#"eval "$("$0" completions bash)"
        COMP_WORDS=(earley dia) COMP_CWORD=1; _earley earley dia earley; echo "${COMPREPLY[@]}"
        COMP_WORDS=(earley diagram --kind r) COMP_CWORD=3; _earley earley r --kind; echo "${COMPREPLY[@]}""#;
    let output = Command::new("bash").args(["-c", script, EARLEY]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "diagram\nrailroad\n");
}
