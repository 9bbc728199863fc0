//! One small language with braces and semicolons, with layout, and with semicolons that guards make optional.

use common::programs::Style;
use common::{Contender, contender};
use earley_runtime::{Event, Parser};

earley_runtime::include_parser!("braces_ll1");
earley_runtime::include_parser!("braces_earley");
earley_runtime::include_parser!("indented_ll1");
earley_runtime::include_parser!("indented_earley");
earley_runtime::include_parser!("guarded_ll1");
earley_runtime::include_parser!("guarded_earley");

/// The parser of each engine for texts in this style. Each counts the statements.
pub fn contenders(style: Style) -> [Contender<'static>; 2] {
    let [ll1, earley]: [Parser<'static>; 2] = match style {
        Style::Braces => [BracesLl1::parser().untyped(), BracesEarley::parser().untyped()],
        Style::Layout => [IndentedLl1::parser().untyped(), IndentedEarley::parser().untyped()],
        Style::NoSemicolons => [GuardedLl1::parser().untyped(), GuardedEarley::parser().untyped()],
    };
    [(crate::LL1, ll1), (crate::EARLEY, earley)].map(|(name, parser)| {
        contender!(name, |text| parser.parse(text), |tree| {
            tree.node()
                .walk()
                .filter(|event| matches!(event, Event::Enter(node) if node.rule() == "statement"))
                .count()
        })
    })
}
