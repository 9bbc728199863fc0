//! The kinds of field that tables are made of.

use crate::base::ids::Id;
use alloc::{borrow::Cow, boxed::Box, string::String, vec::Vec};
use core::ops::Range;

/// An array of numbers: a constant in generated code, and owned in a grammar loaded at run time.
#[derive(Clone, Debug, Default)]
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

/// A table that few grammars have, and that takes no room in the others.
#[derive(Clone, Debug)]
pub enum Shared<T: 'static> {
    Static(&'static T),
    Owned(Box<T>),
}

impl<T> core::ops::Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match self {
            Self::Static(table) => table,
            Self::Owned(table) => table,
        }
    }
}

/// Each byte of a packed column is stored XOR this. Zero is then written `0` in a byte string, and not `\0`.
const BIAS: u8 = b'0';

fn pack(cells: &[u32], width: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(cells.len() * width + 3);
    for cell in cells {
        bytes.extend_from_slice(&(cell ^ u32::from_le_bytes([BIAS; 4])).to_le_bytes()[..width]);
    }
    bytes
}

/// A column that can be large, as `WIDTH` little-endian bytes for each cell. One byte string costs the generator and
/// rustc far less than a literal for each cell.
#[derive(Clone, Debug, Default)]
pub struct Packed<const WIDTH: usize>(pub(super) Cow<'static, [u8]>);

impl<const WIDTH: usize> Packed<WIDTH> {
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self(Cow::Borrowed(bytes))
    }

    /// Each of the `cells` must fit the width.
    pub fn from_cells(cells: &[u32]) -> Self {
        Self(Cow::Owned(pack(cells, WIDTH)))
    }

    #[inline]
    pub fn at(&self, index: u32) -> u32 {
        let mut cell = [BIAS; 4];
        cell[..WIDTH].copy_from_slice(&self.0.as_chunks::<WIDTH>().0[index as usize]);
        u32::from_le_bytes(cell) ^ u32::from_le_bytes([BIAS; 4])
    }
}

/// A packed column whose cells are as narrow as its largest value allows. It is a little slower to read.
#[derive(Clone, Debug, Default)]
pub struct Narrow {
    /// Three bytes of padding follow the last cell, so that each cell can be read as four bytes.
    pub(super) bytes: Cow<'static, [u8]>,
    /// The bytes of a cell.
    pub(super) width: usize,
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
        let mut bytes = pack(cells, width);
        bytes.extend_from_slice(&[BIAS; 3]);
        Self::of(width, Cow::Owned(bytes))
    }

    #[inline]
    pub fn at(&self, index: u32) -> u32 {
        let start = index as usize * self.width;
        let bytes = self.bytes.get(start..start + 4).and_then(<[u8]>::first_chunk);
        (u32::from_le_bytes(*bytes.expect("the table has this cell")) ^ u32::from_le_bytes([BIAS; 4]))
            & self.mask
    }
}

/// An array of names.
#[derive(Clone, Debug)]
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

/// An array in generated code. As the input of a macro, a long list costs `syn` no time, and is printed densely.
#[doc(hidden)]
#[macro_export]
macro_rules! __array {
    ($($cell:tt)*) => { [$($cell),*] };
}

/// The same for a [`Column`].
#[doc(hidden)]
#[macro_export]
macro_rules! __column {
    ($($cell:tt)*) => { $crate::__private::Column::new(&[$($cell),*]) };
}

/// The same for [`Strings`].
#[doc(hidden)]
#[macro_export]
macro_rules! __strings {
    ($($string:tt)*) => { $crate::__private::Strings::Static(&[$($string),*]) };
}
