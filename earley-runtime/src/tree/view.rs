//! What typed views are made of.

use crate::base::ids::{LabelId, NO_LABEL, RuleId, TokenKind};
use crate::tree::{Child, Children, Node, Token};
use core::marker::PhantomData;

/// The typed view of a rule. Only generated code may implement it; [`Node`] is the view of any rule.
pub trait View<'t>: Copy {
    /// The same view, into a tree that is borrowed for `'u`.
    type At<'u>: View<'u>;

    /// The view of `node`, if it is a node of this view's rule and parser.
    fn cast(node: Node<'t>) -> Option<Self>;

    /// The untyped node.
    fn node(self) -> Node<'t>;

    #[doc(hidden)]
    fn __from_node(node: Node<'t>) -> Self;
}

impl<'t> View<'t> for Node<'t> {
    type At<'u> = Node<'u>;

    fn cast(node: Node<'t>) -> Option<Self> {
        Some(node)
    }

    fn node(self) -> Node<'t> {
        self
    }

    fn __from_node(node: Node<'t>) -> Self {
        node
    }
}

/// What an accessor can return.
#[doc(hidden)]
pub trait FromChild<'t> {
    fn from_child(child: Child<'t>) -> Self;
}

impl<'t, V: View<'t>> FromChild<'t> for V {
    #[inline]
    fn from_child(child: Child<'t>) -> Self {
        V::__from_node(child.as_node().expect("the grammar puts a node here"))
    }
}

impl<'t> FromChild<'t> for Token<'t> {
    #[inline]
    fn from_child(child: Child<'t>) -> Self {
        child.as_token().expect("the grammar puts a token here")
    }
}

impl<'t> FromChild<'t> for Child<'t> {
    #[inline]
    fn from_child(child: Child<'t>) -> Self {
        child
    }
}

/// Which children an accessor means. A labelled child is found by its label alone.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub enum Selector {
    Label(u32),
    Rule(u32),
    Token(u32),
}

impl Selector {
    #[inline]
    pub fn one<'t, T: FromChild<'t>>(self, parent: Node<'t>) -> T {
        self.optional(parent).expect("the grammar always has this child")
    }

    #[inline]
    pub fn optional<'t, T: FromChild<'t>>(self, parent: Node<'t>) -> Option<T> {
        parent.children_backwards().find(|&child| self.matches(child)).map(T::from_child)
    }

    #[inline]
    pub fn many<T>(self, parent: Node<'_>) -> Many<'_, T> {
        Many { children: self.children(parent), item: PhantomData }
    }

    fn children(self, parent: Node<'_>) -> Children<'_> {
        Children::matching(parent, |child| self.matches(child))
    }

    #[inline]
    fn matches(self, child: Child<'_>) -> bool {
        let entry = child.entry();
        match (self, child) {
            (Self::Label(label), _) => entry.label() == LabelId(label),
            _ if entry.label() != NO_LABEL => false,
            (Self::Rule(rule), Child::Node(node)) => {
                node.flat.tables.names.rule_of(entry.alternative()) == RuleId(rule)
            }
            (Self::Token(kind), Child::Token(token)) => token.kind() == TokenKind(kind),
            _ => false,
        }
    }
}

/// The id of the node's alternative.
#[inline]
pub fn alternative(node: Node<'_>) -> u32 {
    node.entry().alternative().0
}

/// The id of the node's alternative, if the node comes from the parser that has these tables.
#[inline]
pub fn alternative_if_from(node: Node<'_>, tables: &crate::tables::Tables) -> Option<u32> {
    core::ptr::eq(&*node.flat.tables, tables).then(|| alternative(node))
}

/// The traits of a typed view, given the ids of its alternatives. It must be used next to the module `engine`.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    (struct $view:ident = $alternatives:pat) => {
        $crate::__view!($view, $alternatives, |node| Self(node), |view| &view.0);
    };
    (enum $view:ident: $($variant:ident($inner:ident) = $alternatives:pat),*) => {
        $crate::__view!(
            $view,
            $($alternatives)|*,
            |node| match $crate::__private::alternative(node) {
                $($alternatives => Self::$variant($inner(node)),)*
                _ => ::core::unreachable!(),
            },
            |view| match view {
                $(Self::$variant(inner) => &inner.0,)*
            }
        );
    };
    ($view:ident, $alternatives:pat, |$node:ident| $from_node:expr, |$this:ident| $to_node:expr) => {
        impl<'t> $crate::View<'t> for $view<'t> {
            type At<'u> = $view<'u>;

            #[inline]
            fn cast(node: $crate::Node<'t>) -> ::core::option::Option<Self> {
                let alternative = $crate::__private::alternative_if_from(node, &self::engine::PROGRAM.tables)?;
                ::core::matches!(alternative, $alternatives).then(|| <Self as $crate::View<'t>>::__from_node(node))
            }

            #[inline]
            fn __from_node($node: $crate::Node<'t>) -> Self {
                $from_node
            }

            #[inline]
            fn node(self) -> $crate::Node<'t> {
                *self
            }
        }

        impl<'t> ::core::ops::Deref for $view<'t> {
            type Target = $crate::Node<'t>;

            #[inline]
            fn deref(&self) -> &$crate::Node<'t> {
                let $this = self;
                $to_node
            }
        }

        impl<'t> ::core::convert::From<$view<'t>> for $crate::Node<'t> {
            #[inline]
            fn from(view: $view<'t>) -> Self {
                *view
            }
        }

        impl ::core::cmp::PartialEq for $view<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                **self == **other
            }
        }

        impl ::core::cmp::Eq for $view<'_> {}

        impl ::core::hash::Hash for $view<'_> {
            #[inline]
            fn hash<__Hasher: ::core::hash::Hasher>(&self, hasher: &mut __Hasher) {
                ::core::hash::Hash::hash(&**self, hasher);
            }
        }

        $crate::__serialize_view!($view);

        impl ::core::fmt::Debug for $view<'_> {
            #[inline]
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&**self, out)
            }
        }

        impl ::core::fmt::Display for $view<'_> {
            #[inline]
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&**self, out)
            }
        }
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize_view {
    ($view:ident) => {
        impl $crate::__private::Serialize for $view<'_> {
            fn serialize<__To: $crate::__private::Serializer>(
                &self,
                serializer: __To,
            ) -> ::core::result::Result<__To::Ok, __To::Error> {
                $crate::__private::Serialize::serialize(&**self, serializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serialize_view {
    ($view:ident) => {};
}

/// What an accessor returns where the grammar allows several children.
#[derive(Clone, Debug)]
pub struct Many<'t, T> {
    children: Children<'t>,
    item: PhantomData<fn() -> T>,
}

impl<'t, T: FromChild<'t>> Iterator for Many<'t, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<T> {
        self.children.nth(skipped).map(T::from_child)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.children.size_hint()
    }
}

impl<'t, T: FromChild<'t>> DoubleEndedIterator for Many<'t, T> {
    fn next_back(&mut self) -> Option<T> {
        self.children.next_back().map(T::from_child)
    }
}

impl<'t, T: FromChild<'t>> ExactSizeIterator for Many<'t, T> {}
impl<'t, T: FromChild<'t>> core::iter::FusedIterator for Many<'t, T> {}
