//! Cuts a test file into its tests.
//!
//! A test is a header `=== name`, a text, a divider `---` with any options, and a result. Header and divider are
//! equally long, and may be longer than three so that the text can hold such lines itself.

use crate::file::{Slot, Test};
use crate::options::Options;
use std::ops::Range;

const USUAL_WIDTH: usize = 3;
const HEADER_HELP: &str = "a test starts with a line such as `=== its name`, and a comment with `#`";
pub(crate) const WIDTH_HELP: &str =
    "if the text has lines that start with `---` or `===`, put it between `==== its name` and `----`";

pub(crate) struct Malformed {
    pub span: Range<usize>,
    pub message: String,
    pub help: &'static str,
}

/// A line without its end.
#[derive(Clone, Copy)]
pub(crate) struct Line<'s> {
    pub text: &'s str,
    pub start: usize,
    number: usize,
}

pub(crate) fn tests(source: &str) -> Result<Vec<Test>, Malformed> {
    let lines = lines(source);
    let (preface, mut rest) = before_header(&lines);
    if let Some(stray) = preface.iter().find(|line| line.has_content()) {
        return Err(stray.malformed("this line belongs to no test", HEADER_HELP));
    }
    let mut tests = Vec::new();
    while let Some((&header, body)) = rest.split_first() {
        let (test, after) = test(header, body)?;
        tests.push(test);
        rest = after;
    }
    Ok(tests)
}

/// Gives the lines from the next header on too.
fn test<'l, 's>(header: Line<'s>, body: &'l [Line<'s>]) -> Result<(Test, &'l [Line<'s>]), Malformed> {
    let (width, name) = header.header().expect("a test is cut at its header");
    let ends_text = |line: &Line<'_>| {
        line.is_divider(width) || line.header().is_some_and(|(own, _)| own == width || width == USUAL_WIDTH)
    };
    let (text, rest) = body.split_at(body.iter().position(ends_text).unwrap_or(body.len()));
    let (text, options, (expected, slot), rest) = match rest.split_first() {
        Some((&divider, rest)) if divider.is_divider(width) => {
            let (result, rest) = before_header(rest);
            (text, Options::read(divider)?, expectation(divider, result)?, rest)
        }
        _ if width == USUAL_WIDTH => {
            let text = open_text(text, rest);
            let slot = Slot::AfterText(text.last().unwrap_or(&header).span().end);
            (text, Options::default(), (Vec::new(), slot), rest)
        }
        // Its text could run over any number of other tests.
        _ => {
            let message = format!("this test's text is not ended by a line of {width} dashes");
            return Err(header.malformed(message, "the divider has as many `-` as the header has `=`"));
        }
    };
    let text = match options.is_quoted {
        true => unquoted(text)?,
        false => text.iter().map(|line| line.text).collect::<Vec<_>>().join("\n"),
    };
    let (name, line, header) = (name.to_owned(), header.number, header.span());
    Ok((Test { name, line, text, expected, header, options, slot }, rest))
}

/// A text without a divider does not take the blank lines at its end, nor the comments between those and the next test.
fn open_text<'l, 's>(lines: &'l [Line<'s>], rest: &[Line<'_>]) -> &'l [Line<'s>] {
    let is_own = |line: &Line<'_>| if rest.is_empty() { !line.is_blank() } else { line.has_content() };
    let tail = lines.iter().rposition(is_own).map_or(0, |last| last + 1);
    lines[tail..].iter().position(Line::is_blank).map_or(lines, |blank| &lines[..tail + blank])
}

fn expectation(divider: Line<'_>, lines: &[Line<'_>]) -> Result<(Vec<String>, Slot), Malformed> {
    let own: Vec<&Line<'_>> = lines.iter().filter(|line| line.has_content()).collect();
    // No result has such a line, and an update would drop it with all the text that it hides.
    for line in &own {
        if line.text.trim_start().starts_with("==") {
            return Err(line.malformed("this is neither a header nor a part of a result", HEADER_HELP));
        } else if line.text.starts_with("--") {
            return Err(line.malformed("this test has a divider already", WIDTH_HELP));
        }
    }
    let Some((first, last)) = own.first().zip(own.last()) else {
        return Ok((Vec::new(), Slot::AfterDivider(divider.span().end)));
    };
    let span = first.start..last.span().end;
    let comments = lines.iter().filter(|line| line.is_comment() && span.contains(&line.start));
    let comments = comments.map(|line| line.text.to_owned()).collect();
    Ok((own.iter().map(|line| line.text.trim_end().to_owned()).collect(), Slot::Over { span, comments }))
}

fn unquoted(lines: &[Line<'_>]) -> Result<String, Malformed> {
    let help = r#"each line of a `quoted` text is one, such as "a\r\n\u0000""#;
    let read = |line: &Line<'_>| {
        serde_json::from_str::<String>(line.text).map_err(|_| line.malformed("this is no JSON string", help))
    };
    lines.iter().filter(|line| !line.is_blank()).map(read).collect()
}

fn before_header<'l, 's>(lines: &'l [Line<'s>]) -> (&'l [Line<'s>], &'l [Line<'s>]) {
    lines.split_at(lines.iter().position(|line| line.header().is_some()).unwrap_or(lines.len()))
}

fn lines(source: &str) -> Vec<Line<'_>> {
    let (mut lines, mut rest) = (Vec::new(), source.trim_start_matches('\u{feff}'));
    while !rest.is_empty() {
        let (text, after) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        lines.push(Line { text, start: source.len() - rest.len(), number: lines.len() + 1 });
        rest = after.strip_prefix(first_line_end(after)).unwrap_or(after);
    }
    lines
}

pub(crate) fn first_line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

impl<'s> Line<'s> {
    fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    fn is_comment(&self) -> bool {
        self.text.starts_with('#')
    }

    fn has_content(&self) -> bool {
        !self.is_blank() && !self.is_comment()
    }

    /// How many of `mark` start the line, and the words after them, if a blank parts the two.
    fn ruled(&self, mark: char) -> Option<(usize, &'s str)> {
        let rest = self.text.trim_start_matches(mark);
        rest.chars()
            .next()
            .is_none_or(char::is_whitespace)
            .then(|| (self.text.len() - rest.len(), rest.trim()))
    }

    fn header(&self) -> Option<(usize, &'s str)> {
        self.ruled('=').filter(|(width, name)| *width >= USUAL_WIDTH && !name.is_empty())
    }

    fn is_divider(&self, width: usize) -> bool {
        self.ruled('-').is_some_and(|(own, _)| own == width)
    }

    fn malformed(&self, message: impl Into<String>, help: &'static str) -> Malformed {
        Malformed { span: self.span(), message: message.into(), help }
    }
}
