fn main() {
    earley_gen::build("../examples/json/src/json.earley");
    earley_gen::build("../examples/lua/src/lua.earley");
    earley_gen::build("../tests/grammars/overruns.earley");
    earley_gen::build("../tests/grammars/script.earley");
}
