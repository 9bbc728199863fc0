//! Other parsers of Python, JavaScript and C, as contenders. They all count functions.

#![cfg(feature = "enabled")]

use common::{Contender, Goal, contender};
use lang_c::ast::ExternalDeclaration;
use oxc_allocator::Allocator;
use oxc_ast::ast::FormalParameters;
use oxc_ast_visit::{Visit, walk};
use oxc_parser::ParserReturn;
use oxc_span::SourceType;
use ruff_python_ast::Stmt;
use ruff_python_ast::statement_visitor::{StatementVisitor, walk_stmt};
use std::{cell::RefCell, hint::black_box, rc::Rc};
use tree_sitter::{Language, Tree};

pub const RUFF: &str = "ruff_python_parser";
pub const OXC: &str = "oxc_parser, arena reused";
pub const OXC_FRESH: &str = "oxc_parser, fresh arena";
pub const LANG_C: &str = "lang-c";
pub const TREE_SITTER_PYTHON: &str = "tree-sitter-python";
pub const TREE_SITTER_JAVASCRIPT: &str = "tree-sitter-javascript";
pub const TREE_SITTER_C: &str = "tree-sitter-c";

/// Lambdas do not count.
pub fn python() -> Vec<Contender<'static>> {
    let ruff = contender!(RUFF, |text| ruff_python_parser::parse_module(text), |parsed| {
        let mut functions = Functions(0);
        functions.visit_body(parsed.suite());
        functions.0
    });
    vec![ruff, tree_sitter(TREE_SITTER_PYTHON, tree_sitter_python::LANGUAGE.into(), &["function_definition"])]
}

/// Methods and arrow functions count too.
pub fn javascript(goal: Goal) -> Vec<Contender<'static>> {
    const FUNCTIONS: &[&str] = &[
        "arrow_function",
        "function_declaration",
        "function_expression",
        "generator_function",
        "generator_function_declaration",
        "method_definition",
    ];
    let source_type = match goal {
        Goal::Script => SourceType::script(),
        Goal::Module => SourceType::mjs(),
    };
    vec![
        oxc(OXC, source_type, Allocator::reset),
        oxc(OXC_FRESH, source_type, |arena| *arena = Allocator::new()),
        tree_sitter(TREE_SITTER_JAVASCRIPT, tree_sitter_javascript::LANGUAGE.into(), FUNCTIONS),
    ]
}

/// Prototypes do not count.
pub fn c() -> Vec<Contender<'static>> {
    use lang_c::driver::{Config, parse_preprocessed};
    let lang_c = contender!(
        LANG_C,
        |text| parse_preprocessed(&Config::with_gcc(), text.to_owned()).map_err(|error| error.to_string()),
        |parsed| parsed
            .unit
            .0
            .iter()
            .filter(|item| matches!(item.node, ExternalDeclaration::FunctionDefinition(_)))
            .count()
    );
    vec![lang_c, tree_sitter(TREE_SITTER_C, tree_sitter_c::LANGUAGE.into(), &["function_definition"])]
}

/// `clear` frees a tree, by resetting or replacing its arena.
fn oxc(name: &'static str, source_type: SourceType, clear: fn(&mut Allocator)) -> Contender<'static> {
    fn parse<'a>(arena: &'a Allocator, text: &'a str, source_type: SourceType) -> ParserReturn<'a> {
        oxc_parser::Parser::new(arena, text, source_type).parse()
    }

    let kept = RefCell::new(Allocator::new());
    let run = move |texts: &[String]| {
        let mut arena = kept.borrow_mut();
        for text in texts {
            drop(black_box(parse(&arena, text, source_type)));
            clear(&mut arena);
        }
    };
    let count = move |text: &str| {
        let arena = Allocator::new();
        let parsed = parse(&arena, text, source_type);
        if !parsed.diagnostics.is_empty() {
            return Err(format!("{:?}", parsed.diagnostics));
        }
        let mut functions = Functions(0);
        functions.visit_program(&parsed.program);
        Ok(functions.0)
    };
    Contender { name, run: Box::new(run), count: Box::new(count) }
}

struct Functions(u64);

impl<'a> StatementVisitor<'a> for Functions {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        self.0 += u64::from(statement.is_function_def_stmt());
        walk_stmt(self, statement);
    }
}

impl<'a> Visit<'a> for Functions {
    fn visit_formal_parameters(&mut self, parameters: &FormalParameters<'a>) {
        self.0 += 1;
        walk::walk_formal_parameters(self, parameters);
    }
}

/// It counts the nodes of these kinds. One parser is kept for all texts, as its docs advise.
fn tree_sitter(name: &'static str, language: Language, kinds: &'static [&str]) -> Contender<'static> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language).expect("the versions fit");
    let parser = Rc::new(RefCell::new(parser));
    let parse = move |text: &str| parser.borrow_mut().parse(text, None).expect("nothing cancels it");
    let timed = parse.clone();
    Contender {
        name,
        run: Box::new(move |texts| texts.iter().for_each(|text| drop(black_box(timed(text))))),
        count: Box::new(move |text| Ok(nodes(&parse(text), kinds))),
    }
}

fn nodes(tree: &Tree, kinds: &[&str]) -> u64 {
    let (mut cursor, mut count) = (tree.walk(), 0);
    loop {
        count += u64::from(kinds.contains(&cursor.node().kind()));
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return count;
            }
        }
    }
}
