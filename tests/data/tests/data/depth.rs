//! Nothing but a visitor recurses as deep as a text is. Each test runs on a small stack.

use crate::{Calc, Json, calc_ast, json_ast, shapes_ast};
use earley_data_tests::{assert_copies_are_equal, hash};
use std::fmt::{Debug, Display};
use std::hash::Hash;

const LEVELS: usize = 300_000;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

fn assert_deep<T: Clone + Eq + Hash + Debug + Display + 'static>(
    parse: fn(&str) -> T,
    [before, innermost, after]: [&'static str; 3],
    around: fn(String) -> String,
) {
    on_a_small_stack(move || {
        let text =
            |innermost: &str| around([&before.repeat(LEVELS), innermost, &after.repeat(LEVELS)].concat());
        let (ast, other) = (parse(&text(innermost)), parse(&text("7")));
        let copy = ast.clone();
        assert!(ast == copy && hash(&ast) == hash(&copy) && ast != other);
        assert!(format!("{ast:?}").len() > LEVELS);
        assert!(ast.to_string().replace(' ', "") == text(innermost).replace(' ', ""));
    });
}

#[test]
fn lists_in_lists() {
    assert_deep(json_ast, [r#"[{"a":"#, "1", "}]"], |text| text);
}

#[test]
fn boxes_in_an_enum() {
    assert_deep(calc_ast, ["2^", "1", "-3"], |text| format!("print {text};"));
}

#[test]
fn optional_boxes_in_a_struct() {
    assert_deep(shapes_ast, ["", "1", "+2"], |text| format!("sum {text};"));
}

#[test]
fn serde_takes_an_ast_of_any_depth() {
    for terms in (1..60).chain([501, 20_000]) {
        assert_copies_are_equal(&calc_ast(&format!("print 1{};", "+2".repeat(terms))));
        assert_copies_are_equal(&shapes_ast(&format!("sum 1{};", "+2".repeat(terms))));
        let ast = json_ast(&format!("{}null{}", r#"[true,{"a":"#.repeat(terms), "},[]]".repeat(terms)));
        assert_copies_are_equal(&ast);
        assert!(
            serde_json::from_value::<crate::json::ast::Value>(serde_json::to_value(&ast).unwrap()).unwrap()
                == ast
        );
    }
}

#[test]
fn actions_do_not_recurse() {
    on_a_small_stack(|| {
        let text = format!("print {}1{};", "-(".repeat(LEVELS), ")".repeat(LEVELS));
        assert_eq!(
            Calc::parse(&text).unwrap().run(&mut crate::actions::Interpreter::default()),
            Ok(vec![1.0])
        );
    });
}

#[test]
fn the_way_up_does_not_recurse() {
    on_a_small_stack(|| {
        let tree = Json::parse(&["[".repeat(LEVELS), "]".repeat(LEVELS)].concat()).unwrap().into_owned();
        assert_eq!(tree.node().node_at(LEVELS).unwrap().ancestors().count(), LEVELS - 1);
    });
}
