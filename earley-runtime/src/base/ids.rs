//! Indexes into the tables. They are 32 bits wide, which halves the chart and the tree.

/// Stands for no index in a column.
pub const NONE: u32 = u32::MAX;

/// Defines `u32` newtypes that index tables.
#[doc(hidden)]
#[macro_export]
macro_rules! __ids {
    ($($(#[$doc:meta])* $visibility:vis $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(#[doc(hidden)] pub u32);

        impl $crate::__private::Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

/// Defines the constants by which generated code names its rules, alternatives, labels and states.
#[doc(hidden)]
#[macro_export]
macro_rules! __numbered {
    ($($name:ident = $number:literal),*) => { $(pub const $name: u32 = $number;)* };
}

#[doc(hidden)]
pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

impl Id for u32 {
    #[inline]
    fn new(index: usize) -> Self {
        index as u32
    }

    #[inline]
    fn index(self) -> usize {
        self as usize
    }
}

__ids! {
    /// Which of a grammar's tokens a leaf is.
    ///
    /// A generated parser has a constant for each in its `tokens` module, and
    /// [`Parser::token`](crate::Parser::token) finds one by its spelling.
    pub TokenKind;
    /// A rule. Each instance of a template is a rule of its own.
    pub RuleId;
    /// An alternative, numbered through the whole grammar.
    #[derive(Default)]
    pub AlternativeId;
    /// A state of a rule's transition diagram.
    pub StateId;
    /// An edge of a rule's transition diagram.
    pub EdgeId;
    /// A label. Zero is the lack of one.
    pub LabelId;
}

/// The end of the text.
pub const END: TokenKind = TokenKind(0);
/// What the lexer gives where nothing matches. No rule accepts it.
pub const NO_MATCH: TokenKind = TokenKind(1);
/// The label of a child that has none.
pub const NO_LABEL: LabelId = LabelId(0);
