//! Shows each reading of the sentence that its arguments make: `I saw the man with the telescope`.

use earley_runtime::{Child, Error, Node};
use std::io::{self, Write};
use std::process::ExitCode;

earley_runtime::include_parser!("english");

/// Readings multiply with each phrase. The forest counts them all, and builds only the trees that are asked for.
const MAX_SHOWN: usize = 50;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if words.is_empty() {
        eprintln!("give a sentence, such as: I saw the man with the telescope");
        return ExitCode::from(2);
    }
    let message = match readings(&words.join(" ")).map(|lines| writeln!(io::stdout(), "{}", lines.join("\n")))
    {
        Err(error) => error.to_string(),
        Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => error.to_string(),
        Ok(_) => return ExitCode::SUCCESS,
    };
    eprintln!("{message}");
    ExitCode::FAILURE
}

/// The number of readings, and then a line for each.
fn readings(sentence: &str) -> Result<Vec<String>, Error> {
    let forest = English::forest(sentence)?;
    let count = forest.count();
    let heading = match count.to_u64() {
        Some(1) => "1 reading".to_owned(),
        Some(count) if count <= MAX_SHOWN as u64 => format!("{count} readings"),
        _ => format!("{count} readings, of which the first {MAX_SHOWN}"),
    };
    let trees = forest.trees().take(MAX_SHOWN);
    Ok([heading].into_iter().chain(trees.map(|tree| bracketed(tree.node()))).collect())
}

/// The sentence with its phrases in brackets, as linguists write it.
fn bracketed(sentence: Node<'_>) -> String {
    sentence.fold(|child, parts| {
        let inside = parts.collect::<Vec<String>>().join(" ");
        match child {
            Child::Token(word) => word.text().to_owned(),
            Child::Node(node) => match node.rule() {
                "noun_phrase" => format!("[NP {inside}]"),
                "verb_phrase" => format!("[VP {inside}]"),
                "modifier" => format!("[PP {inside}]"),
                _ => inside,
            },
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted_readings(sentence: &str) -> Vec<String> {
        let mut lines = readings(sentence).unwrap();
        lines.sort();
        lines
    }

    #[test]
    fn the_test_file_passes() {
        earley_test::check(English::parser(), "src/english.earley");
    }

    #[test]
    fn a_phrase_attaches_to_the_noun_or_to_the_verb() {
        let expected = [
            "2 readings",
            "[NP I] [VP [VP saw [NP the man]] [PP with [NP the telescope]]]",
            "[NP I] [VP saw [NP [NP the man] [PP with [NP the telescope]]]]",
        ];
        assert_eq!(sorted_readings("I saw the man with the telescope"), expected);
    }

    #[test]
    fn a_word_may_be_of_two_kinds() {
        let expected = [
            "2 readings",
            "[NP Time flies] [VP like [NP an arrow]] .",
            "[NP Time] [VP [VP flies] [PP like [NP an arrow]]] .",
        ];
        assert_eq!(sorted_readings("Time flies like an arrow."), expected);
    }

    #[test]
    fn readings_are_counted_without_being_listed() {
        let lines = readings(&format!("I saw the man{}", " in the park".repeat(19))).unwrap();
        // The 20th Catalan number.
        assert_eq!(lines[0], "6564120420 readings, of which the first 50");
        assert_eq!(lines.len(), 1 + MAX_SHOWN);
    }
}
