//! The words on a test's divider, which say how to read its text.

use crate::reader::{Line, Malformed, WIDTH_HELP};
use earley_runtime::__private::shortened;
use earley_runtime::Recovery;
use std::{mem, ops::Range};

const OPTIONS: &str =
    "`start=RULE`, `recover`, `recover=panic`, `recover=minimal`, `forest`, `quoted` and `scanner`";

#[derive(Default)]
pub(crate) struct Options {
    pub start: Option<(String, Range<usize>)>,
    pub mode: Mode,
    pub is_quoted: bool,
    pub needs_scanner: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    #[default]
    Parse,
    Recover(Recovery),
    Forest,
}

impl Options {
    pub fn read(divider: Line<'_>) -> Result<Self, Malformed> {
        let (mut options, mut end) = (Self::default(), 0);
        for word in divider.text.split_whitespace().skip(1) {
            end += divider.text[end..].find(word).expect("the word is from this line") + word.len();
            let span = divider.start + end - word.len()..divider.start + end;
            let mut set_mode = |mode| mem::replace(&mut options.mode, mode) != Mode::Parse;
            let is_second = match word {
                "recover" | "recover=local" => set_mode(Mode::Recover(Recovery::Local)),
                "recover=panic" => set_mode(Mode::Recover(Recovery::Panic)),
                "recover=minimal" => set_mode(Mode::Recover(Recovery::Minimal)),
                "forest" => set_mode(Mode::Forest),
                "quoted" => mem::replace(&mut options.is_quoted, true),
                "scanner" => mem::replace(&mut options.needs_scanner, true),
                _ => {
                    let Some(rule) = word.strip_prefix("start=").filter(|rule| !rule.is_empty()) else {
                        let message = format!("`{}` is no option; those are {OPTIONS}", shortened(word));
                        return Err(Malformed { span, message, help: WIDTH_HELP });
                    };
                    options.start.replace((rule.to_owned(), span.end - rule.len()..span.end)).is_some()
                }
            };
            if is_second {
                let message = format!("`{}` does not go with an earlier option", shortened(word));
                return Err(Malformed { span, message, help: "remove one of the two, or write two tests" });
            }
        }
        Ok(options)
    }
}
