//! Railroad diagrams, which show a rule as it is written. The crate `railroad` lays out the tracks, and the boxes on
//! them are those of the other pictures. The recursion is on a grammar's nesting, which has a limit.

use super::figure::{BOX_HEIGHT, Figure, NOTE_HEIGHT, Point};
use super::symbols::Symbols;
use super::text::{Caption, Role};
use earley_gen_core::grammar::{Alternative, Expr, Id, LabelId, NO_LABEL, Rule, RuleId, Settings, Symbol};
use earley_gen_core::syntax::{Associativity, Times};
use railroad::svg::{Element, HDir, Renderer};
use railroad::{Alignment, Choice, Empty, HorizontalAlignment, Node, Optional, Repeat, Sequence};
use railroad::{SimpleEnd, SimpleStart, Stack, VerticalAlignment};

/// A wider sequence is folded into rows.
const ROW_WIDTH: i64 = 900;
/// The track that the crate puts between two items of a sequence.
const GAP: i64 = 10;

type Track = Box<dyn Node>;

/// A straight piece of track, with a box on it, a note above it, or both.
struct Station {
    boxed: Option<Caption>,
    note: Option<Caption>,
}

pub fn figure(symbols: &Symbols<'_>, rule: RuleId) -> Figure {
    let alternatives = || symbols.grammar.alternatives_of(rule).map(|(_, alternative)| alternative);
    let tracks: Vec<Track> = alternatives().map(|it| track(symbols, &it.body, HDir::LTR)).collect();
    let widest = tracks.iter().map(width).max().unwrap_or(0);
    let with_note = |(track, alternative): (Track, _)| -> Track {
        let Some(note) = note(symbols.grammar.rule(rule), alternative) else { return track };
        // The padding lines the notes up.
        let padded =
            Alignment::new(track, widest, 0, HorizontalAlignment::Start, VerticalAlignment::Top, true);
        Box::new(Sequence::new(vec![Box::new(padded), station(None, Some(&note))]))
    };
    let body = choice(tracks.into_iter().zip(alternatives()).map(with_note).collect());
    let whole = Sequence::<Track>::new(vec![Box::new(SimpleStart), body, Box::new(SimpleEnd)]);

    let (size, mut svg) = (whole.compute_geometry(), String::new());
    whole
        .render_with_geometry(&mut Renderer::new(&mut svg), 0, 0, HDir::LTR, &size)
        .expect("a string takes any text");
    Figure::of_markup(size.width as i32, size.height as i32, svg)
}

/// The mistake that the alternative describes, or its name and its precedence.
fn note(rule: &Rule, alternative: &Alternative) -> Option<String> {
    if let Some(report) = &alternative.report {
        return Some(format!("%report {report:?}"));
    }
    let level = rule.levels.get(alternative.level as usize).map(|associativity| {
        let side = match associativity {
            Associativity::Unstated => "",
            Associativity::Left => ", left",
            Associativity::Right => ", right",
            Associativity::Nonassoc => ", nonassoc",
        };
        format!("level {}{side}", alternative.level + 1)
    });
    match (&alternative.name, level) {
        (Some(name), Some(level)) => Some(format!("{name} ({level})")),
        (name, level) => level.or_else(|| name.clone()),
    }
}

/// `direction` is the way in which the track is read. The way back of a loop runs against the way forward.
fn track(symbols: &Symbols<'_>, expr: &Expr, direction: HDir) -> Track {
    let parts = || expr.parts().map(|part| track(symbols, part, direction)).collect();
    match expr {
        Expr::Symbol(symbol, label) => child(symbols, *symbol, *label, Settings::default()),
        Expr::Error => station(Some(Caption::new("%error", Role::BROKEN)), None),
        Expr::Guard(_) | Expr::Condition(_) | Expr::Flag(_) => {
            station(Some(symbols.guard_caption(expr)), None)
        }
        Expr::Flagged(item, settings) => match **item {
            Expr::Symbol(symbol, label) => child(symbols, symbol, label, *settings),
            _ => {
                let mark = |word| station(None, Some(&format!("{word} {}", symbols.settings(*settings))));
                sequence(vec![mark("begin"), track(symbols, item, direction), mark("end")], direction)
            }
        },
        Expr::Sequence(_) => sequence(parts(), direction),
        Expr::Choice(_) => choice(parts()),
        Expr::Repeat(item, times) => repeat(track(symbols, item, direction), *times),
        Expr::Separated(item, separator) => Box::new(Repeat::new(
            track(symbols, item, direction),
            track(symbols, separator, direction.invert()),
        )),
    }
}

fn child(symbols: &Symbols<'_>, symbol: Symbol, label: LabelId, settings: Settings) -> Track {
    let grammar = symbols.grammar;
    let label = symbol.as_rule().map_or(NO_LABEL, |rule| grammar.rule(rule).label).max(label);
    let note = (label != NO_LABEL).then(|| &*grammar.labels[label.index()]);
    station(Some(symbols.caption("", symbol, &symbols.settings(settings))), note)
}

fn sequence(mut items: Vec<Track>, direction: HDir) -> Track {
    // The crate always puts the first item on the left.
    if direction == HDir::RTL {
        items.reverse();
    }
    let (mut rows, mut row, mut used) = (Vec::new(), Sequence::default(), 0);
    for item in items {
        let width = width(&item);
        if used > 0 && used + width > ROW_WIDTH {
            rows.push(std::mem::take(&mut row));
            used = 0;
        }
        used += width + GAP;
        row.push(item);
    }
    if rows.is_empty() { Box::new(row) } else { Box::new(Stack::from_iter(rows.into_iter().chain([row]))) }
}

fn choice(mut tracks: Vec<Track>) -> Track {
    match tracks.len() {
        0 => station(Some(Caption::new("nothing matches", Role::BROKEN)), None),
        1 => tracks.remove(0),
        _ => Box::new(Choice::new(tracks)),
    }
}

fn repeat(item: Track, Times { min, max }: Times) -> Track {
    let counted =
        |item, count: String| Box::new(Repeat::new(item, station(None, Some(&format!("{count} times")))));
    let repeated: Track = match (min, max) {
        (_, Some(0)) => return Box::new(Empty),
        (_, Some(1)) => item,
        (0 | 1, None) => Box::new(Repeat::new(item, Empty)),
        (_, None) => counted(item, format!("{min} or more")),
        (0 | 1, Some(max)) => counted(item, format!("up to {max}")),
        (_, Some(max)) if max == min => counted(item, min.to_string()),
        (_, Some(max)) => counted(item, format!("{min} to {max}")),
    };
    if min == 0 { Box::new(Optional::new(repeated)) } else { repeated }
}

/// `Node::width` measures the parts of a track several times at each level. This measures each once.
fn width(track: &Track) -> i64 {
    track.compute_geometry().width
}

fn station(boxed: Option<Caption>, note: Option<&str>) -> Track {
    Box::new(Station { boxed, note: note.map(|note| Caption::new(note, Role::NOTE)) })
}

impl Station {
    /// How far its box reaches above and below the track.
    fn half_box(&self) -> i32 {
        if self.boxed.is_some() { BOX_HEIGHT / 2 } else { 1 }
    }
}

impl Node for Station {
    fn entry_height(&self) -> i64 {
        (self.half_box() + if self.note.is_some() { NOTE_HEIGHT } else { 0 }).into()
    }

    fn height(&self) -> i64 {
        self.entry_height() + i64::from(self.half_box())
    }

    fn width(&self) -> i64 {
        let boxed = self.boxed.as_ref().map_or(0, Caption::box_width);
        boxed.max(self.note.as_ref().map_or(0, Caption::width)).into()
    }

    fn draw(&self, x: i64, y: i64, _: HDir) -> Element {
        let (start, width) =
            (Point { x: x as i32, y: (y + self.entry_height()) as i32 }, self.width() as i32);
        let (mut figure, middle) = (Figure::default(), start.moved(width / 2, 0));
        figure.line(&format!("M{start}h{width}"));
        if let Some(caption) = &self.boxed {
            figure.boxed(middle, caption);
        }
        if let Some(note) = &self.note {
            figure.text(middle.moved(0, -self.half_box() - NOTE_HEIGHT / 2 - 1), note);
        }
        // A figure escapes its own text.
        Element::new("g").raw_text(&figure)
    }
}
