//! The traits of a generated AST's types. These macros must be used where `LANGUAGE` names the grammar's.

/// Takes the struct's fields, those that lead back to it, and its [`Struct`](super::schema::Struct).
#[doc(hidden)]
#[macro_export]
macro_rules! __ast_struct {
    ($name:ty { $($index:literal: $field:ident),* } $(cyclic { $($cyclic:ident),* })? = $schema:expr) => {
        impl $crate::ast::__private::Part for $name {
            fn kind(&self) -> $crate::ast::__private::Kind<'_> {
                $crate::ast::__private::Kind::Struct(const { &$schema })
            }

            fn part(&self, index: ::core::primitive::usize) -> ::core::option::Option<&dyn $crate::ast::__private::Part> {
                match index {
                    $($index => ::core::option::Option::Some(&self.$field),)*
                    _ => ::core::option::Option::None,
                }
            }

            fn parts_mut<'a>(
                &'a mut self,
                _: ::core::primitive::usize,
                parts: &mut $crate::ast::__private::Vec<&'a mut dyn $crate::ast::__private::Part>,
            ) {
                $(parts.push(&mut self.$field);)*
            }
        }

        $(
            impl $crate::ast::__private::Dismantle for $name {
                #[inline]
                fn hollow(&mut self, pile: &mut $crate::ast::__private::Pile, depth: ::core::primitive::u32) {
                    $($crate::ast::__private::Dismantle::reset(&mut self.$cyclic, pile, depth);)*
                }
            }

            impl ::core::ops::Drop for $name {
                #[inline]
                fn drop(&mut self) {
                    $crate::ast::__private::Pile::dismantle(self);
                }
            }
        )?

        $crate::__ast_traits!($name);
        $crate::__serde_ast!($name);
    };
}

/// Takes the enum's variants with names for what they hold, the default one, those that lead back to it, the others than
/// the default that cannot do without leading back, and its [`Enum`](super::schema::Enum).
#[doc(hidden)]
#[macro_export]
macro_rules! __ast_enum {
    (
        $name:ty { $($index:literal: $variant:ident $(($($held:ident),*))?),* }
        default $default:literal $(cyclic { $($cyclic:ident),* } deep { $($deep:ident),* })? = $schema:expr
    ) => {
        impl $name {
            fn __variant(tag: ::core::primitive::usize) -> Self {
                match tag {
                    $($index => Self::$variant $(($({
                        let $held = ::core::default::Default::default();
                        $held
                    }),*))?,)*
                    _ => ::core::unreachable!(),
                }
            }
        }

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::__variant($default)
            }
        }

        impl $crate::ast::__private::Part for $name {
            fn kind(&self) -> $crate::ast::__private::Kind<'_> {
                $crate::ast::__private::Kind::Enum(const { &$schema })
            }

            #[inline]
            fn tag(&self) -> ::core::primitive::usize {
                match self {
                    $(Self::$variant { .. } => $index,)*
                }
            }

            fn set_tag(&mut self, tag: ::core::primitive::usize) {
                *self = Self::__variant(tag);
            }

            fn part(&self, index: ::core::primitive::usize) -> ::core::option::Option<&dyn $crate::ast::__private::Part> {
                match self {
                    $(Self::$variant $(($($held),*))? => {
                        <[&dyn $crate::ast::__private::Part]>::get(&[$($($held),*)?], index).copied()
                    })*
                }
            }

            fn parts_mut<'a>(
                &'a mut self,
                _: ::core::primitive::usize,
                parts: &mut $crate::ast::__private::Vec<&'a mut dyn $crate::ast::__private::Part>,
            ) {
                match self {
                    $(Self::$variant $(($($held),*))? => { $($(parts.push($held);)*)? })*
                }
            }
        }

        $(
            impl $crate::ast::__private::Dismantle for $name {
                #[inline]
                fn hollow(&mut self, pile: &mut $crate::ast::__private::Pile, depth: ::core::primitive::u32) {
                    match self {
                        $(Self::$cyclic(held) => $crate::ast::__private::Dismantle::reset(held, pile, depth),)*
                        _ => {}
                    }
                }

                #[inline]
                fn reset(&mut self, pile: &mut $crate::ast::__private::Pile, depth: ::core::primitive::u32) {
                    match self {
                        $(Self::$deep(_) => pile.discard(::core::mem::take(self), depth),)*
                        _ => $crate::ast::__private::Dismantle::hollow(self, pile, depth),
                    }
                }
            }
        )?

        $crate::__serde_ast!($name);
    };
}

/// What each type has, except an enum of literals.
#[doc(hidden)]
#[macro_export]
macro_rules! __ast_traits {
    ($name:ty) => {
        impl $name {
            /// Its bytes in the text that was parsed.
            pub fn span(&self) -> ::core::ops::Range<::core::primitive::usize> {
                $crate::ast::__private::span(self)
            }
        }

        impl ::core::clone::Clone for $name {
            fn clone(&self) -> Self {
                $crate::ast::__private::clone(self)
            }
        }

        impl ::core::cmp::PartialEq for $name {
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                $crate::ast::__private::equal(self, other)
            }
        }

        impl ::core::cmp::Eq for $name {}

        impl ::core::hash::Hash for $name {
            fn hash<__Hasher: ::core::hash::Hasher>(&self, hasher: &mut __Hasher) {
                $crate::ast::__private::hash(self, hasher);
            }
        }

        impl ::core::fmt::Debug for $name {
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::ast::__private::debug(self, out)
            }
        }

        impl ::core::fmt::Display for $name {
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::ast::__private::print(self, &LANGUAGE, out)
            }
        }
    };
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_ast {
    ($name:ty) => {
        impl $crate::ast::__private::Serialize for $name {
            fn serialize<__To: $crate::ast::__private::Serializer>(
                &self,
                serializer: __To,
            ) -> ::core::result::Result<__To::Ok, __To::Error> {
                $crate::ast::__private::serialize(self, serializer)
            }
        }

        impl<'de> $crate::ast::__private::Deserialize<'de> for $name {
            fn deserialize<__From: $crate::ast::__private::Deserializer<'de>>(
                deserializer: __From,
            ) -> ::core::result::Result<Self, __From::Error> {
                $crate::ast::__private::deserialize(deserializer)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_ast {
    ($name:ty) => {};
}
