//! Visitors that take over some methods.

use crate::{Calc, calc, calc_ast};

/// The variables that a program reads, except in exponents.
#[derive(Default)]
struct Reads<'a>(Vec<&'a str>);

impl<'t> calc::visit::Visit<'t> for Reads<'t> {
    fn visit_expr_variable(&mut self, node: calc::ExprVariable<'t>) {
        self.0.push(node.name().text());
    }

    fn visit_expr_raise(&mut self, node: calc::ExprRaise<'t>) {
        self.visit_expr(node.base());
    }
}

impl<'a> calc::ast::visit::Visit<'a> for Reads<'a> {
    fn visit_expr(&mut self, node: &'a calc::ast::Expr) {
        match node {
            calc::ast::Expr::Variable(name) => self.0.push(name.text()),
            calc::ast::Expr::Raise(raise) => self.visit_expr(&raise.base),
            _ => calc::ast::visit::walk_expr(self, node),
        }
    }
}

#[test]
fn default_methods_go_on_down_in_the_order_of_the_text() {
    let text = "let a = b * (c ^ d - e); print -f, g;";
    let (tree, program, mut reads) = (Calc::parse(text).unwrap(), calc_ast(text), Reads::default());
    calc::visit::Visit::visit_program(&mut reads, tree.root());
    calc::ast::visit::Visit::visit_program(&mut reads, &program);
    assert_eq!(reads.0, ["b", "c", "e", "f", "g"].repeat(2));
}

#[test]
fn a_visitor_can_change_the_ast() {
    use calc::ast::{Expr, visit_mut};

    struct Inline(Expr);

    impl visit_mut::VisitMut for Inline {
        fn visit_expr(&mut self, node: &mut Expr) {
            match node {
                Expr::Variable(_) => *node = self.0.clone(),
                _ => visit_mut::walk_expr(self, node),
            }
        }
    }

    let calc::ast::Statement::Assign(assign) = calc_ast("let x = 1 + 2;").statement.remove(0) else {
        panic!()
    };
    let mut program = calc_ast("print x * x, x - x;");
    visit_mut::walk_program(&mut Inline(assign.value), &mut program);
    assert_eq!(program.to_string(), "print (1 + 2) * (1 + 2), 1 + 2 - (1 + 2);");
}
