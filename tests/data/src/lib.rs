//! What holds for the AST of any text, checked against the tree that it was made from.

use earley_runtime::{Child, Node};
use serde::{Serialize, de::DeserializeOwned};
use std::fmt::{Debug, Display};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::ops::Range;

/// A grammar's title, some of its sentences, and what [`lowering`] defines for it.
pub type Row = (&'static str, &'static [&'static str], fn(&str) -> Option<Lowered>);

/// What is known of a text and its AST.
#[derive(Debug)]
pub struct Lowered {
    /// The tree, with the names of alternatives and labels, and less what an AST does not tell apart.
    pub tree: String,
    /// The AST as `Debug` shows it.
    pub shown: String,
    /// The AST as `Display` shows it.
    pub printed: String,
    /// The AST's hash.
    pub hash: u64,
}

/// Defines `lower` beside the parser `Tested`, given the type of its root and the function that walks it.
#[macro_export]
macro_rules! lowering {
    ($root:ident, $walk:ident) => {
        pub fn lower(text: &str) -> Option<$crate::Lowered> {
            struct Spans(Vec<std::ops::Range<usize>>);

            impl<'t> tested::visit::Visit<'t> for Spans {
                fn visit_token(&mut self, token: earley_runtime::Token<'t>) {
                    self.0.push(token.span());
                }
            }

            impl tested::ast::visit::Visit<'_> for Spans {
                fn visit_token(&mut self, token: &earley_runtime::ast::Token) {
                    self.0.push(token.span());
                }
            }

            impl tested::ast::visit_mut::VisitMut for Spans {
                fn visit_token(&mut self, token: &mut earley_runtime::ast::Token) {
                    self.0.push(token.span());
                }
            }

            let tree = Tested::parse(text).ok()?;
            let mut ast = tested::ast::$root::from(tree.root());
            let mut spans = [const { Spans(Vec::new()) }; 3];
            tested::visit::$walk(&mut spans[0], tree.root());
            tested::ast::visit::$walk(&mut spans[1], &ast);
            tested::ast::visit_mut::$walk(&mut spans[2], &mut ast);
            Some($crate::checked(tree.node(), &ast, ast.span(), spans.map(|it| it.0)))
        }
    };
}

/// The same for each run.
pub fn hash(value: &impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

/// Checks copies of the AST, and the spans of the tokens that the visitors of views and of the AST have met.
pub fn checked<T>(root: Node<'_>, ast: &T, span: Range<usize>, visited: [Vec<Range<usize>>; 3]) -> Lowered
where
    T: Clone + Eq + Hash + Debug + Display + Serialize + DeserializeOwned,
{
    let [by_views, shared, unique] = visited;
    assert_eq!(by_views, root.tokens().map(|token| token.span()).collect::<Vec<_>>(), "{root}");
    let mut all = by_views.iter();
    assert!(shared.iter().all(|span| all.any(|it| it == span)), "{root}: {shared:?}");
    assert_eq!(shared, unique, "{root}");
    assert_eq!(span, root.span(), "{root}");
    assert_copies_are_equal(ast);
    Lowered { tree: outline(root), shown: format!("{ast:?}"), printed: ast.to_string(), hash: hash(ast) }
}

/// By `Clone`, by JSON, and by a format that does not describe itself. The spans must be kept too.
pub fn assert_copies_are_equal<T: Clone + Eq + Hash + Serialize + DeserializeOwned>(ast: &T) {
    let (json, bytes) = (serde_json::to_string(ast).unwrap(), postcard::to_allocvec(ast).unwrap());
    for copy in [ast.clone(), serde_json::from_str(&json).unwrap(), postcard::from_bytes(&bytes).unwrap()] {
        assert!(copy == *ast && hash(&copy) == hash(ast), "{json:.500}");
        assert!(postcard::to_allocvec(&copy).unwrap() == bytes, "{json:.500}");
    }
}

fn outline(root: Node<'_>) -> String {
    root.fold(|child, below| {
        let label = child.label().unwrap_or_default();
        match child {
            Child::Token(token) if token.name().ends_with("\"i") => format!("{label}:{}", token.name()),
            Child::Token(token) => format!("{label}:{}{token}", token.name()),
            Child::Node(node) => {
                format!("{label}:({} {:?} {})", node.rule(), node.alternative(), below.as_slice().join(" "))
            }
        }
    })
}

/// Each AST prints to a text of the same tree, and two ASTs are equal only if their trees are. Gives the faults.
pub fn round_trips(&(title, texts, lower): &Row) -> Vec<String> {
    let (mut faults, mut known) = (Vec::new(), Vec::<Lowered>::new());
    for text in texts {
        let first = lower(text).unwrap_or_else(|| panic!("{title}\n{text:?}"));
        match lower(&first.printed) {
            Some(again)
                if (&again.tree, &again.shown, again.hash) == (&first.tree, &first.shown, first.hash) => {}
            again => faults.push(format!("{title}\n{text:?}\n{first:#?}\n{again:#?}")),
        }
        if let Some(other) =
            known.iter().find(|other| (other.tree == first.tree) != (other.hash == first.hash))
        {
            faults.push(format!("{title}\n{first:#?}\n{other:#?}"));
        }
        known.push(first);
    }
    faults
}
