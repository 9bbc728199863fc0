//! The kinds of field that tables are made of.

use crate::base::ids::Id;
use alloc::{borrow::Cow, string::String, vec::Vec};
use core::ops::Range;

#[derive(Debug, Default)]
pub struct Column(Cow<'static, [u32]>);

impl Column {
    pub const fn new(values: &'static [u32]) -> Self {
        Self(Cow::Borrowed(values))
    }

    pub fn push(&mut self, value: u32) {
        self.0.to_mut().push(value);
    }

    /// Ends a list of `items`, in a column of offsets that [`Column::range`] reads.
    pub fn end_list(&mut self, items: &Column) {
        if self.is_empty() {
            self.push(0);
        }
        self.push(items.len() as u32);
    }

    #[inline]
    pub fn at(&self, index: impl Id) -> u32 {
        self.0[index.index()]
    }

    #[inline]
    pub fn range(&self, list: impl Id) -> Range<usize> {
        self.0[list.index()] as usize..self.0[list.index() + 1] as usize
    }
}

impl core::ops::Deref for Column {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        &self.0
    }
}

impl Extend<u32> for Column {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, values: I) {
        self.0.to_mut().extend(values);
    }
}

impl From<Vec<u32>> for Column {
    fn from(values: Vec<u32>) -> Self {
        Self(Cow::Owned(values))
    }
}

impl FromIterator<u32> for Column {
    fn from_iter<I: IntoIterator<Item = u32>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

/// A column that can be large, as little-endian bytes. One byte string costs the generator and rustc far less
/// than a literal for each cell.
#[derive(Debug, Default)]
pub struct Packed(Cow<'static, [u8]>);

impl Packed {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(Cow::Borrowed(bytes))
    }

    pub fn from_cells(cells: &[u32]) -> Self {
        let mut bytes = Vec::with_capacity(cells.len() * 4);
        for cell in cells {
            bytes.extend_from_slice(&cell.to_le_bytes());
        }
        Self(Cow::Owned(bytes))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline]
    pub fn at(&self, index: u32) -> u32 {
        u32::from_le_bytes(self.0.as_chunks().0[index as usize])
    }
}

/// The same with cells as narrow as the largest allows, which are a little slower to read.
#[derive(Debug, Default)]
pub struct Narrow {
    /// With three more at the end, so that each cell can be read as four.
    bytes: Cow<'static, [u8]>,
    /// The bytes of a cell.
    width: usize,
    mask: u32,
}

impl Narrow {
    pub const fn new(width: usize, bytes: &'static [u8]) -> Self {
        Self::of(width, Cow::Borrowed(bytes))
    }

    const fn of(width: usize, bytes: Cow<'static, [u8]>) -> Self {
        Self { bytes, width, mask: ((1_u64 << (8 * width)) - 1) as u32 }
    }

    pub fn from_cells(cells: &[u32]) -> Self {
        let width =
            1 + cells.iter().max().and_then(|largest| largest.checked_ilog2()).unwrap_or(0) as usize / 8;
        let mut bytes = Vec::with_capacity(cells.len() * width + 3);
        for cell in cells {
            bytes.extend_from_slice(&cell.to_le_bytes()[..width]);
        }
        bytes.extend_from_slice(&[0; 3]);
        Self::of(width, Cow::Owned(bytes))
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    pub fn at(&self, index: u32) -> u32 {
        let start = index as usize * self.width;
        let bytes = self.bytes.get(start..start + 4).and_then(<[u8]>::first_chunk);
        u32::from_le_bytes(*bytes.expect("the table has this cell")) & self.mask
    }
}

#[derive(Debug)]
pub enum Strings {
    Static(&'static [&'static str]),
    Owned(Vec<String>),
}

impl Strings {
    pub fn at(&self, index: impl Id) -> &str {
        self.at_index(index.index())
    }

    #[inline(never)]
    fn at_index(&self, index: usize) -> &str {
        match self {
            Self::Static(strings) => strings[index],
            Self::Owned(strings) => &strings[index],
        }
    }

    /// An empty string stands for none, and those at the end are left out.
    #[inline(never)]
    pub fn get(&self, index: u32) -> Option<&str> {
        (index < self.count()).then(|| self.at(index)).filter(|string| !string.is_empty())
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.count()).map(|index| self.at(index))
    }

    pub fn count(&self) -> u32 {
        match self {
            Self::Static(strings) => strings.len() as u32,
            Self::Owned(strings) => strings.len() as u32,
        }
    }
}

impl Default for Strings {
    fn default() -> Self {
        Self::Static(&[])
    }
}

impl FromIterator<String> for Strings {
    fn from_iter<I: IntoIterator<Item = String>>(strings: I) -> Self {
        Self::Owned(strings.into_iter().collect())
    }
}

/// A field of a table, as the emitter sees it.
pub enum Value<'a> {
    Number(&'a u32),
    Column(&'a Column),
    Packed(&'a Packed),
    Narrow(&'a Narrow),
    Strings(&'a Strings),
}

/// Defines a table that can list its fields, so that the emitter cannot miss one.
macro_rules! table {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ident,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Default)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: table!(@type $kind),)*
        }

        impl $name {
            pub fn fields(&self) -> alloc::vec::Vec<(&'static str, super::Value<'_>)> {
                alloc::vec![$((stringify!($field), super::Value::$kind(&self.$field))),*]
            }
        }
    };
    (@type Number) => { u32 };
    (@type $kind:ident) => { super::$kind };
}

pub(super) use table;
