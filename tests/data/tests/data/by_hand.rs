//! ASTs that no parse has made.

use crate::operators::ast::{self, E};
use crate::{Operators, calc, calc_ast, json_ast, shapes, shapes_ast};
use std::mem::take;

#[test]
fn printing_has_blanks_where_a_person_would_put_them() {
    assert_eq!(json_ast(r#" { "a" :[ 1 ,{ } ] } "#).to_string(), r#"{"a": [1, {}]}"#);
    assert_eq!(calc_ast("let x=(1+2)*y;print x,2;").to_string(), "let x = (1 + 2) * y; print x, 2;");
}

#[test]
fn a_field_can_be_taken_out_and_put_elsewhere() {
    use calc::ast::{Expr, Statement, StatementAssign};
    let mut program = calc_ast("print 1 - 2;");
    let Statement::Print(print) = &mut program.statement[0] else { panic!() };
    let Expr::Sum(mut sum) = print.values.remove(0) else { panic!() };
    print.values.push(Expr::Variable("x".into()));
    let value = *take(&mut sum.right);
    program.statement.insert(0, Statement::Assign(StatementAssign { name: "x".into(), value, span: 0..0 }));
    assert_eq!(program.to_string(), "let x = 2; print x;");
    assert_eq!(calc_ast(&program.to_string()), program);
}

#[test]
fn values_that_an_order_does_not_list_come_last() {
    let mut file = shapes_ast("{ call f() let a; call g() } let b; tag (1,) ()");
    let (
        shapes::ast::Item::Binding(binding),
        [shapes::ast::Item::Mixed(mixed), shapes::ast::Item::Tagged(tagged)],
    ) = (file.items.remove(1), &mut file.items[..])
    else {
        panic!()
    };
    mixed.binding.push(binding);
    mixed.call.pop();
    tagged.list_atom.atom.push(shapes::ast::Atom::Nil(0..0));
    assert_eq!(file.to_string(), "{call f() let a; let b;} tag (1, nil,)()");
}

#[test]
fn a_default_token_prints_the_shortest_text_of_its_kind() {
    assert_eq!(calc::ast::StatementAssign::default().to_string(), "let x = 0;");
}

/// Each tree of this many operators, with no brackets.
fn all_trees(size: usize) -> Vec<E> {
    let Some(below) = size.checked_sub(1) else { return vec![E::Name("a".into())] };
    let mut trees = Vec::new();
    for operand in all_trees(below).into_iter().map(Box::new) {
        trees.push(E::Factorial(ast::EFactorial { operand: operand.clone(), span: 0..0 }));
        trees.push(E::Negate(ast::ENegate { operand: operand.clone(), span: 0..0 }));
        trees.push(E::Not(ast::ENot { operand, span: 0..0 }));
    }
    for left_size in 0..size {
        for (left, right) in all_trees(left_size)
            .iter()
            .flat_map(|left| all_trees(below - left_size).into_iter().map(move |it| (left, it)))
        {
            use ast::EBinaryOp::{Caret, Less, Minus, Star};
            let (boxed_left, boxed_right) = (|| Box::new(left.clone()), || Box::new(right.clone()));
            let binary =
                |op| E::Binary(ast::EBinary { left: boxed_left(), op, right: boxed_right(), span: 0..0 });
            trees.extend([Caret, Star, Minus, Less].map(binary));
            trees.push(E::Shift(ast::Shift { left: boxed_left(), right: boxed_right(), span: 0..0 }));
            trees.push(E::All(ast::EAll { operands: vec![left.clone(), right.clone()], span: 0..0 }));
            trees.push(E::All(ast::EAll {
                operands: vec![E::default(), left.clone(), right, E::default()],
                span: 0..0,
            }));
        }
    }
    trees
}

/// Takes out the groups, and gives each name the same text.
struct Ungroup;

impl ast::visit_mut::VisitMut for Ungroup {
    fn visit_e(&mut self, node: &mut E) {
        ast::visit_mut::walk_e(self, node);
        if let E::Group(group) = node {
            *node = take(&mut group.inner);
        }
    }

    fn visit_token(&mut self, token: &mut earley_runtime::ast::Token) {
        *token = "a".into();
    }
}

fn ungrouped(mut tree: E) -> E {
    ast::visit_mut::VisitMut::visit_e(&mut Ungroup, &mut tree);
    tree
}

#[test]
fn an_operand_that_binds_too_loosely_gets_parentheses_and_no_other() {
    let parsed = |text: &str| Some(ungrouped(Operators::parse(text).ok()?.root().into()));
    for tree in (0..=3).flat_map(all_trees).map(ungrouped) {
        let text = tree.to_string();
        assert_eq!(parsed(&text).as_ref(), Some(&tree), "{text}");
        let mut opened = Vec::new();
        for (at, character) in text.char_indices() {
            if character == '(' {
                opened.push(at);
            } else if let Some(open) = opened.pop_if(|_| character == ')') {
                let without = [&text[..open], &text[open + 1..at], &text[at + 1..]].join(" ");
                assert_ne!(parsed(&without).as_ref(), Some(&tree), "{text}");
            }
        }
    }
}
