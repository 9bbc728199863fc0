//! Generated ASTs, visitors and actions.

mod actions;
mod by_hand;
mod depth;
mod recovered;
mod round_trips;
mod trees;
mod types;
mod visitors;

earley_runtime::include_parser!("calc");
earley_runtime::include_parser!("json");
earley_runtime::include_parser!("mistakes");
earley_runtime::include_parser!("operators");
earley_runtime::include_parser!("prelude");
earley_runtime::include_parser!("shapes");

fn json_ast(text: &str) -> json::ast::Value {
    Json::parse(text).unwrap().root().into()
}

fn calc_ast(text: &str) -> calc::ast::Program {
    Calc::parse(text).unwrap().root().into()
}

fn shapes_ast(text: &str) -> shapes::ast::File {
    Shapes::parse(text).unwrap().root().into()
}
