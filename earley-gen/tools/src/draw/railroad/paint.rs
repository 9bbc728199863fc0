//! Puts tracks on a figure.

use super::track::{BEND, GAP, Shape, Track, drop_below};
use crate::draw::figure::{BOX_HEIGHT, Figure, NOTE_HEIGHT, Point};

const END: i32 = 4;
const LEAD: i32 = 20;

/// Where a piece is entered, and which way it runs. The way back of a circuit runs to the left, as a mirror image.
#[derive(Clone, Copy)]
struct Pen {
    origin: Point,
    /// 1 or -1.
    direction: i32,
}

pub fn figure(track: &Track) -> Figure {
    let (up, down) = (track.up.max(END), track.down.max(END));
    let mut figure = Figure::new(track.width + 2 * (LEAD + END), up + down);
    let (pen, length) = (Pen { origin: Point { x: END, y: up }, direction: 1 }, track.width + 2 * LEAD);
    pen.between(&mut figure, track, LEAD, length);
    figure.circle(pen.at(0, 0), END, "state");
    figure.circle(pen.at(length, 0), END, "solid");
    figure
}

impl Pen {
    fn at(self, forward: i32, down: i32) -> Point {
        self.origin.moved(self.direction * forward, down)
    }

    fn moved(self, forward: i32, down: i32) -> Self {
        Self { origin: self.at(forward, down), ..self }
    }

    /// A line through the points, with a bend at each but the ends.
    fn line(self, figure: &mut Figure, points: &[(i32, i32)]) {
        let points: Vec<Point> = points.iter().map(|&(forward, down)| self.at(forward, down)).collect();
        let towards = |from: Point, to: Point| {
            from.moved(BEND * (to.x - from.x).signum(), BEND * (to.y - from.y).signum())
        };
        let bends = points
            .windows(3)
            .map(|it| format!("L{}Q{} {}", towards(it[1], it[0]), it[1], towards(it[1], it[2])));
        let (first, last) = (points[0], points[points.len() - 1]);
        if first != last {
            figure.line(&format!("M{first}{}L{last}", bends.collect::<String>()));
        }
    }

    /// A line of this length, with the track on it from `start`.
    fn between(self, figure: &mut Figure, track: &Track, start: i32, length: i32) {
        self.line(figure, &[(0, 0), (start, 0)]);
        self.moved(start, 0).paint(figure, track);
        self.line(figure, &[(start + track.width, 0), (length, 0)]);
    }

    fn paint(self, figure: &mut Figure, track: &Track) {
        let width = track.width;
        match &track.shape {
            Shape::Station(caption, label) => {
                self.line(figure, &[(0, 0), (width, 0)]);
                figure.boxed(self.at(width / 2, 0), caption);
                if let Some(label) = label {
                    figure.text(self.at(width / 2, -(BOX_HEIGHT + NOTE_HEIGHT) / 2 - 1), label);
                }
            }
            Shape::Noted(inner, note) => {
                self.between(figure, inner, 0, width);
                figure.text(self.at(width - note.width() / 2, -NOTE_HEIGHT / 2 - 2), note);
            }
            Shape::Sequence(items) => {
                let mut start = 0;
                for item in items {
                    self.moved(start, 0).between(figure, item, 0, (item.width + GAP).min(width - start));
                    start += item.width + GAP;
                }
            }
            Shape::Rows(rows) => self.rows(figure, rows, width),
            Shape::Branches(branches) => {
                for &(y, ref branch) in branches {
                    if y == 0 {
                        self.between(figure, branch, 2 * BEND, width);
                        continue;
                    }
                    self.line(figure, &[(0, 0), (BEND, 0), (BEND, y), (2 * BEND, y)]);
                    self.moved(2 * BEND, y).paint(figure, branch);
                    self.line(
                        figure,
                        &[(2 * BEND + branch.width, y), (width - BEND, y), (width - BEND, 0), (width, 0)],
                    );
                }
            }
            Shape::Circuit(forward, y, back) => {
                self.between(figure, forward, (width - forward.width) / 2, width);
                let (y, start, edge) = (*y, (width - back.width) / 2, BEND / 2);
                let end = start + back.width;
                self.line(
                    figure,
                    &[(width - edge - BEND, 0), (width - edge, 0), (width - edge, y), (end, y)],
                );
                Self { origin: self.at(end, y), direction: -self.direction }.paint(figure, back);
                self.line(figure, &[(start, y), (edge, y), (edge, 0), (edge + BEND, 0)]);
                if back.width == 0 {
                    figure.arrowhead(self.at(start, y), self.at(start - 4, y));
                } else {
                    figure.arrowhead(self.at(edge, y), self.at(edge, y / 2 - 4));
                }
            }
        }
    }

    /// Each row leads back to the start of the next, and the last one up to the end of the first.
    fn rows(self, figure: &mut Figure, rows: &[(i32, Track)], width: i32) {
        self.line(figure, &[(0, 0), (BEND, 0)]);
        for (index, &(y, ref row)) in rows.iter().enumerate() {
            self.moved(BEND, y).paint(figure, row);
            let end = BEND + row.width;
            let Some(&(next, _)) = rows.get(index + 1) else {
                return self.line(figure, &[(end, y), (width - BEND, y), (width - BEND, 0), (width, 0)]);
            };
            let (turn, back) = (width - 3 * BEND, y + drop_below(row));
            self.line(figure, &[(end, y), (turn, y), (turn, back), (0, back), (0, next), (BEND, next)]);
            figure.arrowhead(self.at(turn, back), self.at(turn / 2, back));
        }
    }
}
