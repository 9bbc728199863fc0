//! Texts of one piece many times over, on which a general parser easily takes more than linear time.

use crate::{abnf, counting, lua_parser};
use common::{Contender, Result};
use earley_runtime::Parser;

earley_runtime::include_parser!("minus");
earley_runtime::include_parser!("adjacent");
earley_runtime::include_parser!("lines");
earley_runtime::include_parser!("commands");
earley_runtime::include_parser!("conditions");
earley_runtime::include_parser!("prose");
earley_runtime::include_parser!("commas");

pub struct Series {
    pub name: &'static str,
    pub title: &'static str,
    parser: fn() -> Result<Parser<'static>>,
    /// What stands before the pieces, a piece, and what stands after them.
    parts: [&'static str; 3],
    /// The rule whose nodes are counted.
    rule: &'static str,
    /// How many of them the right tree has, for a number of pieces.
    pub nodes: fn(u64) -> u64,
}

pub const SERIES: [Series; 9] = [
    Series {
        name: "calls",
        title: "Lua's a = b(c)(c)…",
        parser: || Ok(lua_parser()),
        parts: ["a = b", "(c)", ""],
        rule: "stat",
        nodes: |_| 1,
    },
    Series {
        name: "minus",
        title: r#"e = e "-" e"#,
        parser: || Ok(Minus::parser().untyped()),
        parts: ["1", "-1", ""],
        rule: "e",
        nodes: |pieces| 2 * pieces + 1,
    },
    Series {
        name: "adjacent",
        title: "e = e e",
        parser: || Ok(Adjacent::parser().untyped()),
        parts: ["a", "a", ""],
        rule: "e",
        nodes: |pieces| 2 * pieces + 1,
    },
    Series {
        name: "lines",
        title: "text = line*; line = WORD+",
        parser: || Ok(Lines::parser().untyped()),
        parts: ["", "word ", ""],
        rule: "line",
        nodes: |_| 1,
    },
    Series {
        name: "commands",
        title: r#"stmt = ID ID* ";"?"#,
        parser: || Ok(Commands::parser().untyped()),
        parts: ["", "id ", ";"],
        rule: "stmt",
        nodes: |_| 1,
    },
    Series {
        name: "conditions",
        title: "if if x else …",
        parser: || Ok(Conditions::parser().untyped()),
        parts: ["", "if if x else ", "x"],
        rule: "s",
        nodes: |pieces| 3 * pieces + 1,
    },
    Series {
        name: "prose",
        title: "Prose before a field",
        parser: || Ok(Prose::parser().untyped()),
        parts: ["", "word ", "{name} end"],
        rule: "prose",
        nodes: |_| 2,
    },
    Series {
        name: "commas",
        title: r#"l = "a" ("," l)? ","?"#,
        parser: || Ok(Commas::parser().untyped()),
        parts: ["", "a,", "a"],
        rule: "l",
        nodes: |pieces| pieces + 1,
    },
    Series {
        name: "blanks",
        title: "Blanks by RFC 8259's ABNF",
        parser: abnf::json_parser,
        parts: ["[", " ", "[]]"],
        rule: "value",
        nodes: |_| 2,
    },
];

impl Series {
    /// An error says which grammar is missing.
    pub fn contender(&self) -> Result<Contender<'static>> {
        Ok(counting(crate::OURS, (self.parser)()?, self.rule))
    }

    pub fn text(&self, pieces: usize) -> String {
        let [before, piece, after] = self.parts;
        [before, &piece.repeat(pieces), after].concat()
    }
}
