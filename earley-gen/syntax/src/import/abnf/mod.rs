//! ABNF (RFC 5234 and RFC 7405), scannerless over Unicode characters or the octets of their UTF-8.

mod characters;
mod lexer;
mod link;
mod octets;
mod prose;
mod statements;

use super::finish::add_built_ins;
use super::rules::{self, NOTHING};
use crate::fault::{Fault, Faults};
use crate::notation::lexemes::Lexemes;
use crate::source::{Source, Span};
use crate::syntax::{File, Import, Options, Rule};
use characters::Characters;

/// The core rules of RFC 5234, appendix B.
const CORE: &str = r#"
    ALPHA = %d65-90 / %d97-122    BIT = "0" / "1"              CHAR = %d1-127        CR = %d13
    CRLF = CR LF                  CTL = %d0-31 / %d127         DIGIT = %d48-57       DQUOTE = %d34
    HTAB = %d9                    LF = %d10                    OCTET = %d0-255       SP = %d32
    VCHAR = %d33-126              LWSP = *(WSP / CRLF WSP)     WSP = SP / HTAB
    HEXDIG = DIGIT / "A" / "B" / "C" / "D" / "E" / "F"
"#;

pub(super) fn read(source: &Source, faults: &mut Faults) -> File {
    let (mut reader, mut files) = (statements::Reader::default(), Vec::new());
    for piece in source.pieces() {
        files.push(reader.file(&source.text[..piece.end], piece.start, faults));
    }
    let core = reader.file(CORE, 0, faults);
    let (mut rules, core) = link::link(files, core, faults);
    let written = rules.len();
    rules.extend(core);
    let deferred_errors = settle_prose(&mut rules);
    let mut on_demand = rules.split_off(written);
    on_demand.iter_mut().for_each(|rule| rule.name.span = None);
    let mut file = rules::file(rules);
    add_built_ins(&mut file.rules, &mut on_demand);
    file.allow_in("unreachable", file.rules[written..].iter().map(|rule| rule.name.clone()).collect());
    let import = file.import.map(|it| Import { names_ignore_case: true, on_demand, deferred_errors, ..it });
    File { is_scannerless: true, prefers_everywhere: true, import, ..file }
}

/// What the lexer passes over in `text`, from `start` on.
pub(super) fn passed(text: &str, start: usize) -> Vec<Span> {
    Lexemes::new(text, start, &mut lexer::next).passed
}

/// Turns the values of the rules into characters, or else warns if they seem to need that.
pub(super) fn apply_encoding(file: &mut File, import: &mut Import, options: &Options, faults: &mut Faults) {
    if !options.counts_octets {
        return octets::hint(file, faults);
    }
    import.adds_inlined_rules = file.rules.iter().all(|rule| !rule.name.text.starts_with('_'));
    octets::decode(file).unwrap_or_else(|fault| faults.push(*fault));
}

/// Replaces the prose that names no rule. Gives an error for each that cannot be followed, with the name of its rule.
fn settle_prose(rules: &mut [Rule]) -> Vec<(String, Fault)> {
    let (characters, mut errors) = (Characters::new(rules), Vec::new());
    for rule in rules {
        let name = rule.name.text.clone();
        rule.visit_mut(|expr| {
            let Some(prose) = prose::text_of(expr) else { return };
            expr.kind = characters.of(expr).map(|set| set.to_item()).unwrap_or_else(|| {
                let message = format!("`{name}` needs the prose {prose}, which no parser can follow");
                let help = "write in ABNF what it stands for, or give the file that does so with `--with`";
                let fault = Fault::error("prose", expr.span, message).help(help).in_rule(&name);
                errors.push((name.clone(), fault));
                NOTHING
            });
        });
    }
    errors
}
