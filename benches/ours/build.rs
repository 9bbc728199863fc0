//! Generates each parser for each engine that the race needs.

use earley_gen::{Builder, Engine};

fn main() {
    for (name, path) in
        [("json", "../../examples/json/src/json.earley"), ("arithmetic", "src/arithmetic.earley")]
    {
        Builder::new(path).engine(Engine::Ll1).name(format!("{name}_ll1")).build();
        Builder::new(path).engine(Engine::Earley).name(format!("{name}_earley")).build();
    }
    earley_gen::build("../../examples/lua/src/lua.earley");
    earley_gen::build("src/pairs.earley");
}
