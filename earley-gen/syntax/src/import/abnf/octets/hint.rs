//! Notices a grammar that spells out UTF-8, but is read as one over characters.

use super::{decoder::TAILS, first_place};
use crate::fault::{Fault, Faults};
use crate::import::abnf::characters::Characters;
use crate::import::rules::Uses;
use crate::syntax::{Expr, ExprKind, File, Terminal};

/// The octets that start a longer character, also in the older UTF-8 of up to six.
const LEADS: (u32, u32) = (0xc0, 0xfd);

/// Warns at the first such place that a start rule leads to. Until one is named, any rule may be meant.
pub(in crate::import::abnf) fn hint(file: &File, faults: &mut Faults) {
    let (reached, characters) =
        (Uses::new(&file.rules, &[]).reached(&file.starts), Characters::new(&file.rules));
    for (_, rule) in
        file.rules.iter().enumerate().filter(|(index, _)| reached[*index] || file.starts.is_empty())
    {
        let Some(place) = first_place(rule, &|it| spells_character(it, &characters)) else { continue };
        let message = "these values look like the octets of UTF-8, but are read as characters";
        let fault =
            Fault::warning("encoding", place, message).note("so text beyond ASCII will not match them");
        let help = "read the grammar with `--octets`, or the option `octets`";
        return faults.push(fault.help(help).in_rule(&rule.name.text));
    }
}

fn spells_character(expr: &Expr, characters: &Characters) -> bool {
    let is_within = |expr, (low, high)| {
        characters.of(expr).is_some_and(|set| !set.is_empty() && set.is_within(low, high))
    };
    match &expr.kind {
        ExprKind::Terminal(Terminal::Literal(series, _)) => {
            // A value past an octet becomes one that UTF-8 never has.
            let octets: Vec<u8> = series.chars().map(|value| value.try_into().unwrap_or(0xff)).collect();
            !series.is_ascii() && str::from_utf8(&octets).is_ok()
        }
        ExprKind::Sequence(items) => items.windows(2).any(|pair| {
            let next = if let ExprKind::Repeat(item, _) = &pair[1].kind { item } else { &pair[1] };
            is_within(&pair[0], LEADS) && is_within(next, TAILS)
        }),
        _ => false,
    }
}
