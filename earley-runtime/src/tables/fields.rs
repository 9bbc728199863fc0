//! Lets the emitter go through the fields of a table.

use super::StandaloneTables;
use super::column::{Column, Narrow, Packed, Shared, Strings};
use alloc::vec::Vec;

/// A field of a table, as the emitter sees it.
pub struct Field<'a> {
    pub name: &'static str,
    /// The lines of its comment, which generated code repeats.
    pub docs: &'static [&'static str],
    pub value: Value<'a>,
}

pub enum Value<'a> {
    Number(u32),
    Column(&'a Column),
    Packed(&'a [u8]),
    /// With the width of a cell.
    Narrow(usize, &'a [u8]),
    Strings(&'a Strings),
    /// A table that few grammars have: the name of its type, and its fields.
    Table(Option<(&'static str, Vec<Field<'a>>)>),
}

/// A type that the fields of tables can have.
pub(super) trait AsValue {
    fn as_value(&self) -> Value<'_>;
}

impl AsValue for u32 {
    fn as_value(&self) -> Value<'_> {
        Value::Number(*self)
    }
}

impl AsValue for Column {
    fn as_value(&self) -> Value<'_> {
        Value::Column(self)
    }
}

impl<const WIDTH: usize> AsValue for Packed<WIDTH> {
    fn as_value(&self) -> Value<'_> {
        Value::Packed(&self.0)
    }
}

impl AsValue for Narrow {
    fn as_value(&self) -> Value<'_> {
        Value::Narrow(self.width, &self.bytes)
    }
}

impl AsValue for Strings {
    fn as_value(&self) -> Value<'_> {
        Value::Strings(self)
    }
}

impl AsValue for Option<Shared<StandaloneTables>> {
    fn as_value(&self) -> Value<'_> {
        Value::Table(self.as_ref().map(|table| ("StandaloneTables", table.fields())))
    }
}

pub(super) fn list<'a>(fields: &[(&'static str, &'static [&str], &'a dyn AsValue)]) -> Vec<Field<'a>> {
    fields.iter().map(|&(name, docs, field)| Field { name, docs, value: field.as_value() }).collect()
}

/// Defines a table that can list its fields, so that the emitter cannot miss one. Each field must have a comment.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident { $($(#[doc = $line:literal])+ $field:ident: $kind:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        pub struct $name {
            $($(#[doc = $line])+ pub $field: $kind,)*
        }

        impl $name {
            pub fn fields(&self) -> alloc::vec::Vec<super::Field<'_>> {
                super::fields::list(&[$((stringify!($field), &[$($line),+], &self.$field)),*])
            }
        }
    };
}

pub(super) use table;
