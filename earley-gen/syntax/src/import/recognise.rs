//! Tells what notation a file is really in, once it has failed to be read.

use super::Notation;
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::{LINE_ENDS, enclosed, length_while};
use crate::notation::lexer::count_length;
use crate::source::Source;
use crate::syntax::{File, Options};
use std::path::Path;

/// The first that fits counts.
const RECOGNISERS: &[Recogniser] = &[
    Recogniser { name: "ANTLR", fits: |it| it.has("grammar "), advice: Advice::Read(Notation::Antlr) },
    Recogniser { name: "pest", fits: is_pest, advice: Advice::Rewrite(&["pest"]) },
    Recogniser { name: "Lark", fits: is_lark, advice: Advice::Rewrite(&["lark"]) },
    Recogniser { name: "ISO EBNF", fits: is_iso, advice: Advice::Rewrite(&[]) },
    Recogniser { name: "yacc", fits: |it| it.has_line("%%"), advice: Advice::Read(Notation::Yacc) },
    Recogniser {
        name: "a lex file",
        fits: |it| it.has_line("%%") && it.has_line("%option "),
        advice: Advice::Accompany(&["l", "ll", "lex"]),
    },
    Recogniser { name: "W3C EBNF or BNF", fits: |it| it.has("::="), advice: Advice::Read(Notation::Ebnf) },
    Recogniser {
        name: "NLTK's notation",
        fits: |it| it.heads("->") > 0,
        advice: Advice::Read(Notation::Nltk),
    },
    Recogniser { name: "ABNF", fits: is_abnf, advice: Advice::Read(Notation::Abnf) },
    Recogniser {
        name: "the `.earley` notation",
        fits: |it| it.ends(';'),
        advice: Advice::Read(Notation::Earley),
    },
];

struct Recogniser {
    name: &'static str,
    fits: fn(&Sample) -> bool,
    advice: Advice,
}

enum Advice {
    /// It is given only if the file can be read so.
    Read(Notation),
    /// With the extensions that only such files have.
    Rewrite(&'static [&'static str]),
    /// It belongs beside a yacc file. With the extensions that only such files have.
    Accompany(&'static [&'static str]),
}

/// The lines of a file, trimmed, with nothing between their quotes and without `//` comments or counts like `{2,4}`.
struct Sample {
    lines: Vec<String>,
    read_as: Notation,
}

/// If the file seems to be in another notation, one error that says so takes the place of all `faults`.
pub(super) fn explain(read_as: Notation, source: &Source, file: &mut File, faults: &mut Faults) {
    let first = faults.iter().find(|fault| fault.code == "syntax").cloned();
    let Some(first) = first.filter(|_| source.files.len() == 1) else { return };
    let sample = Sample::new(&source.text, read_as);
    let extension = Path::new(&source.name).extension().filter(|_| read_as == Notation::Earley);
    let has_extension = |own: &&str| extension.is_some_and(|extension| extension.eq_ignore_ascii_case(own));
    let is_named = |it: &&Recogniser| match it.advice {
        Advice::Rewrite(own) | Advice::Accompany(own) => own.iter().any(has_extension),
        Advice::Read(_) => false,
    };
    let fits = |it: &&Recogniser| match it.advice {
        Advice::Read(notation) => notation != read_as && (it.fits)(&sample) && can_read(notation, source),
        Advice::Rewrite(_) | Advice::Accompany(_) => (it.fits)(&sample),
    };
    let found = RECOGNISERS.iter().find(is_named).or_else(|| RECOGNISERS.iter().find(fits));
    let Some(Recogniser { name, advice, .. }) = found else { return };
    let fault = match advice {
        Advice::Read(notation) => first
            .note(format!("the file was read as `{read_as}`, but looks like {name}"))
            .help(format!("read it with `--from {notation}`, or set the option `notation`")),
        Advice::Rewrite(_) => {
            let message = format!("this looks like a grammar in {name}, a notation that is not read");
            Fault::error("unsupported", first.span, message).help("rewrite it in the `.earley` notation")
        }
        Advice::Accompany(_) => {
            Fault::error("import", first.span, format!("this looks like {name}, which is no grammar"))
                .help("name the yacc file, and give this one with `--with` or the option `with`")
        }
    };
    *faults = Faults::default();
    faults.push(fault);
    *file = super::unreadable();
}

fn can_read(notation: Notation, source: &Source) -> bool {
    let mut faults = Faults::default();
    super::read_as(notation, source, &Options::default(), &mut faults);
    faults.iter().all(|fault| fault.code != "syntax")
}

impl Sample {
    fn new(text: &str, read_as: Notation) -> Self {
        Self { lines: text.split(LINE_ENDS).map(without_strings).collect(), read_as }
    }

    fn has(&self, text: &str) -> bool {
        self.lines.iter().any(|line| line.contains(text))
    }

    fn has_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.has(text))
    }

    fn has_line(&self, start: &str) -> bool {
        self.lines.iter().any(|line| line.starts_with(start))
    }

    fn ends(&self, last: char) -> bool {
        self.lines.iter().any(|line| line.ends_with(last))
    }

    /// The rest of each line that starts with a name and `mark`.
    fn bodies(&self, mark: &str) -> Vec<&str> {
        let mut bodies = Vec::new();
        for line in &self.lines {
            let line = line.trim_start_matches(['?', '!']);
            let name = length_while(line, |it| it.is_alphanumeric() || "_-. \t".contains(it));
            // A name may hold a hyphen, and so may the mark.
            let name = line[..name].trim_end_matches('-').len();
            bodies.extend(line[name..].strip_prefix(mark).filter(|_| name > 0).map(str::trim_start));
        }
        bodies
    }

    fn heads(&self, mark: &str) -> usize {
        self.bodies(mark).len()
    }
}

fn without_strings(mut line: &str) -> String {
    let mut rest = String::new();
    while let Some(first) = line.chars().next().filter(|_| !line.starts_with("//")) {
        let string = matches!(first, '"' | '\'').then(|| enclosed(line, first)).flatten();
        let count = count_length(line);
        line = &line[string.map_or(first.len_utf8().max(count), |inside| inside.len() + 2)..];
        rest.extend((count == 0).then_some(first));
    }
    rest.trim().to_owned()
}

fn is_pest(sample: &Sample) -> bool {
    let is_braced = |body: &&str| body.trim_start_matches(['_', '@', '$', '!', ' ']).starts_with('{');
    sample.bodies("=").iter().any(is_braced) && sample.ends('}') && !sample.ends(';') && !sample.ends('.')
}

fn is_lark(sample: &Sample) -> bool {
    let bodies = sample.bodies(":");
    let rules = bodies.iter().filter(|body| !body.starts_with([':', '='])).count();
    let has_sign = ["start", "?", "%ignore", "%import"].iter().any(|start| sample.has_line(start))
        || rules > 1 && bodies.concat().contains(['"', '|', '/']);
    let has_other_sign =
        sample.has_line("%%") || sample.ends(';') || sample.has("::=") || sample.heads("=") > 0;
    rules > 0 && has_sign && !has_other_sign
}

fn is_iso(sample: &Sample) -> bool {
    let rules = sample.heads("=");
    let has_comment = sample.has_line("(*") && !sample.has_line("%%");
    let has_sign = match sample.read_as {
        Notation::Ebnf => rules > 1 || sample.has_any(&[",", "|", "{", "["]),
        // One stray comma is more likely a literal that lacks its quotes.
        _ => !sample.has("<") && sample.lines.concat().matches([',', '{']).count() > 1,
    };
    let has_other_sign = sample.has_any(&["%", "/", "->", ":"]) || has_abnf_comment(sample);
    rules > 0
        && !sample.has("::=")
        && (sample.ends(';') || sample.ends('.'))
        && (has_comment || has_sign && !has_other_sign)
}

fn has_abnf_comment(sample: &Sample) -> bool {
    let mut rests = sample.lines.iter().filter_map(|line| Some(line.split_once(';')?.1));
    // After the end of a rule, one of our directives may follow on its line.
    rests.any(|rest| {
        !rest.is_empty() && !rest.trim_start().starts_with('%') && !rest.contains('=') && !rest.contains("(*")
    })
}

fn is_abnf(sample: &Sample) -> bool {
    let has_sign = has_abnf_comment(sample)
        || sample.has_any(&["%x", "%d", "=/", " / ", " *", "1*", "["])
        || !sample.ends(';') && (sample.heads("=") > 1 || sample.read_as != Notation::Earley);
    has_sign && sample.has("=")
}
