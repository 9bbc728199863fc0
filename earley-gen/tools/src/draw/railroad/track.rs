//! The pieces of a railroad diagram, and their sizes. Each is entered and left at the same height.

use crate::draw::figure::{BOX_HEIGHT, Caption, NOTE_HEIGHT};

/// The radius of a bend.
pub const BEND: i32 = 10;
/// The line between two pieces of a sequence.
pub const GAP: i32 = 12;
/// The room between pieces that lie above one another.
pub const CLEARANCE: i32 = 8;
/// A longer sequence is folded into rows.
const ROW_WIDTH: i32 = 940;

pub struct Track {
    pub shape: Shape,
    pub width: i32,
    /// How far it reaches above its line, and below it.
    pub up: i32,
    pub down: i32,
}

pub enum Shape {
    /// A box, with any label above it.
    Station(Caption, Option<Caption>),
    /// A piece, and a note above the end of its line.
    Noted(Box<Track>, Caption),
    Sequence(Vec<Track>),
    /// Each with the height of its line.
    Rows(Vec<(i32, Track)>),
    Branches(Vec<(i32, Track)>),
    /// The way forward, and the way back with the height of its line.
    Circuit(Box<Track>, i32, Box<Track>),
}

impl Track {
    pub fn empty() -> Self {
        Self::row(Vec::new())
    }

    pub fn station(caption: Caption, label: Option<Caption>) -> Self {
        let width = caption.box_width().max(label.as_ref().map_or(0, Caption::width));
        let up = BOX_HEIGHT / 2 + label.as_ref().map_or(0, |_| NOTE_HEIGHT);
        Self { shape: Shape::Station(caption, label), width, up, down: BOX_HEIGHT / 2 }
    }

    /// The note starts no earlier than `column`, so that notes line up.
    pub fn noted(self, column: i32, note: Caption) -> Self {
        let (width, up, down) =
            (self.width.max(column) + note.width() + GAP, self.up.max(NOTE_HEIGHT), self.down);
        Self { shape: Shape::Noted(Box::new(self), note), width, up, down }
    }

    pub fn sequence(items: Vec<Self>) -> Self {
        let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
        for item in items {
            if !row.is_empty() && width + item.width > ROW_WIDTH {
                rows.push(Self::row(std::mem::take(&mut row)));
                width = 0;
            }
            width += item.width + GAP;
            row.push(item);
        }
        if rows.is_empty() {
            return Self::row(row);
        }
        rows.push(Self::row(row));
        // The line back to the next row's start runs between the two.
        let heights = heights(&rows, |above, below| drop_below(above) + (below.up + CLEARANCE).max(2 * BEND));
        Self::stack(heights.into_iter().zip(rows).collect(), 5 * BEND, Shape::Rows)
    }

    /// The branch at `straight` needs no bend.
    pub fn branches(branches: Vec<Self>, straight: usize) -> Self {
        let heights = heights(&branches, distance);
        let lines = heights.iter().map(|height| height - heights[straight]);
        Self::stack(lines.zip(branches).collect(), 4 * BEND, Shape::Branches)
    }

    pub fn circuit(forward: Self, back: Self) -> Self {
        let height = distance(&forward, &back);
        let (width, up, down) =
            (forward.width.max(back.width) + 3 * BEND, forward.up, height + back.down.max(4));
        Self { shape: Shape::Circuit(Box::new(forward), height, Box::new(back)), width, up, down }
    }

    fn row(items: Vec<Self>) -> Self {
        let width = (items.iter().map(|item| item.width + GAP).sum::<i32>() - GAP).max(0);
        let (up, down) = items.iter().fold((0, 0), |(up, down), item| (item.up.max(up), item.down.max(down)));
        Self { shape: Shape::Sequence(items), width, up, down }
    }

    fn stack(lines: Vec<(i32, Self)>, sides: i32, shape: fn(Vec<(i32, Self)>) -> Shape) -> Self {
        let most = |size: fn(&(i32, Self)) -> i32| lines.iter().map(size).max().unwrap_or(0);
        let width = most(|(_, track)| track.width) + sides;
        let (up, down) = (most(|(y, track)| track.up - y), most(|(y, track)| track.down + y));
        Self { shape: shape(lines), width, up, down }
    }
}

/// From a row's line to the line that leads back under it.
pub fn drop_below(row: &Track) -> i32 {
    (row.down + CLEARANCE).max(2 * BEND)
}

fn distance(above: &Track, below: &Track) -> i32 {
    (above.down + CLEARANCE + below.up).max(2 * BEND)
}

fn heights(tracks: &[Track], distance: fn(&Track, &Track) -> i32) -> Vec<i32> {
    let steps = tracks.windows(2).scan(0, |height, pair| {
        *height += distance(&pair[0], &pair[1]);
        Some(*height)
    });
    [0].into_iter().chain(steps).collect()
}
