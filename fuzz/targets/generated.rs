//! A text, through generated scanners and recursive descent, and through the tables of the same grammars.
#![no_main]

use earley_gen::Grammar;
use std::sync::LazyLock;

macro_rules! agree {
    ($text:ident, $parser:ident, $file:literal) => {{
        static LOADED: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(include_str!($file)).unwrap());
        let generated = $parser::parse($text).map(|tree| earley_fuzz::describe(tree.node()));
        assert_eq!(generated, LOADED.parser().parse($text).map(|tree| earley_fuzz::describe(tree.node())));
        earley_fuzz::parse(LOADED.parser(), $text);
    }};
}

earley_runtime::include_parser!("json");
earley_runtime::include_parser!("lua");
earley_runtime::include_parser!("overruns");
earley_runtime::include_parser!("script");

libfuzzer_sys::fuzz_target!(|text: &str| {
    agree!(text, Json, "../../examples/json/src/json.earley");
    agree!(text, Lua, "../../examples/lua/src/lua.earley");
    agree!(text, Overruns, "../../tests/grammars/overruns.earley");
    agree!(text, Script, "../../tests/grammars/script.earley");
});
