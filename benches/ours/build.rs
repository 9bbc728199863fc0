//! Generates each parser for each engine that the race needs.

use earley_gen::{Builder, Engine};
use std::path::Path;

fn main() {
    for (name, path) in [
        ("json", "../../examples/json/src/json.earley"),
        ("arithmetic", "src/arithmetic.earley"),
        ("braces", "src/context/braces.earley"),
        ("indented", "src/context/indented.earley"),
        ("guarded", "src/context/guarded.earley"),
    ] {
        Builder::new(path).engine(Engine::Ll1).name(format!("{name}_ll1")).build();
        Builder::new(path).engine(Engine::Earley).name(format!("{name}_earley")).build();
    }
    Builder::new("../../examples/json/src/json.earley").ast().actions().build();
    earley_gen::build("../../examples/lua/src/lua.earley");
    earley_gen::build("src/pairs.earley");
    for name in ["arrows", "generics", "branches", "labels"] {
        earley_gen::build(format!("src/twins/{name}.earley"));
        Builder::new(format!("src/twins/{name}_twin.earley")).engine(Engine::Ll1).build();
    }
    for name in ["minus", "adjacent", "lines", "commands", "conditions", "prose", "commas"] {
        earley_gen::build(format!("src/growth/{name}.earley"));
    }

    // These are other people's grammars, which a checkout may lack.
    println!(r#"cargo::rustc-check-cfg=cfg(has_grammar, values("toml", "rfc8259"))"#);
    for (folder, name) in [("toml", "toml"), ("json", "rfc8259")] {
        let path = format!("../../../shared/corpus/{folder}/{name}.abnf");
        if Path::new(&path).exists() {
            earley_gen::build(path);
            println!(r#"cargo::rustc-cfg=has_grammar="{name}""#);
        }
    }
}
