//! The examples in `--help` are calls that the command takes.

use crate::Arguments;
use clap::{CommandFactory, Parser};

#[test]
fn each_command_has_examples_and_each_is_a_valid_call() {
    let root = Arguments::command();
    for command in root.get_subcommands().chain([&root]) {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let lines = help.lines().filter(|line| line.starts_with("  ") && line.contains("earley "));
        assert!(lines.clone().count() > 0, "`{}` has no example", command.get_name());
        for line in lines {
            let words = shlex::split(line).unwrap().into_iter().skip_while(|word| word != "earley");
            let call = words.take_while(|word| !matches!(&**word, ">" | "<" | "|"));
            if let Err(error) = Arguments::try_parse_from(call) {
                panic!("{line}\n{error}");
            }
        }
    }
}
