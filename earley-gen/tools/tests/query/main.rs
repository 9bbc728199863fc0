//! Intersection and sampling, on chosen grammars. The workspace's `tests/` tries random ones.

mod additions;
mod intersect;
mod patterns;
mod sample;

use earley_gen::{Builder, Grammar};
use earley_tools::intersect::{Automaton, Intersection};

fn grammar(text: &str) -> Grammar {
    Grammar::new(text).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

fn imported(file: &str, text: &str) -> Grammar {
    Builder::from_text(file, text).load().unwrap()
}

fn example(name: &str) -> Grammar {
    Grammar::load(format!("../../examples/{name}/src/{name}.earley")).unwrap()
}

fn both<'g>(grammar: &'g Grammar, pattern: &str) -> Intersection<'g> {
    Intersection::new(grammar, &Automaton::from_pattern(grammar, pattern).unwrap()).unwrap()
}

fn count(grammar: &Grammar, pattern: &str) -> String {
    both(grammar, pattern).count().unwrap().to_string()
}
