//! The sentences of a grammar that match a pattern.

use super::Outcome;
use crate::report::{Report, Target};
use crate::timing::best_times;
use earley_tools::intersect::{Automaton, Intersection};

const PATTERN: &str = r#""function" NAME "(" .* "end""#;

pub fn lua(report: &mut Report) -> Outcome {
    let grammar = ours::load("lua.earley", include_str!("../../../../examples/lua/src/lua.earley"))?;
    let shortest = |most| {
        Intersection::new(&grammar, &Automaton::from_pattern(&grammar, PATTERN)?)?.shortest_sentences(most)
    };
    for most in [1, 1000] {
        let found = shortest(most).map_err(|error| error.to_string())?;
        if found.len() != most || found[0].text() != "function NAME ( ) end" {
            return Err(
                format!("{PATTERN} gives {} sentences, first {:?}", found.len(), found.first()).into()
            );
        }
        let milliseconds = best_times(1, report.budget / 2, |_| drop(shortest(most)))[0] * 1e3;
        println!("Lua and {PATTERN}: the shortest {most} in {milliseconds:.3} ms");
        report.figure(format!("Lua and a pattern, the shortest {most}"), milliseconds, " ms", Target::None);
    }
    Ok(())
}
