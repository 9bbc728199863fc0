//! Transition diagrams, which show a rule as states and arrows from left to right.

mod automaton;

use super::Error;
use super::figure::{Figure, Point};
use super::layered::{Coordinates, Extent, Graph, Link};
use super::symbols::Symbols;
use super::text::{Caption, Role};
use automaton::{Automaton, Step};
use earley_gen_core::diagram::{Diagrams, Gates};
use earley_gen_core::grammar::RuleId;

const RADIUS: i32 = 14;
const LINE_HEIGHT: i32 = 16;
/// The arrow into the start, and the height of a loop over its state.
const LEAD: i32 = 24;
/// An arrow with more symbols lists the first of them. The railroad diagram has all.
const MOST_LINES: usize = 16;

/// The symbols of an arrow, one above the other.
struct Label(Vec<Caption>);

pub fn figure(
    symbols: &Symbols<'_>,
    written: &Diagrams,
    rule: RuleId,
    waypoints: &mut usize,
) -> Result<Figure, Error> {
    let Automaton { accepts, arrows } = Automaton::new(symbols, written, rule)?;
    let labelled =
        arrows.iter().map(|(&(from, to), arrow)| (from, to, Label::new(symbols, &written.gates, arrow)));
    let (loops, links): (Vec<_>, Vec<_>) = labelled.partition(|(from, to, _)| from == to);
    let state = Extent { length: 2 * RADIUS, before: RADIUS, after: RADIUS };
    let mut graph = Graph { nodes: vec![state; accepts.len()], ..Graph::default() };
    for &(from, to, ref label) in &links {
        graph.links.push(Link { from, to, label: Some(label.extent()) });
    }
    for (node, _, label) in &loops {
        let Extent { length, before, .. } = label.extent();
        graph.nodes[*node] =
            Extent { length: length.max(state.length), before: before + RADIUS + LEAD, ..state };
    }

    let layout = graph.lay_out(waypoints)?;
    let mut figure = Figure::new(LEAD + layout.length, layout.breadth);
    let start = point(layout.nodes[0]).moved(-RADIUS, 0);
    figure.line(&format!("M{start}h-{LEAD}"));
    figure.arrowhead(start.moved(-1, 0), start);
    for ((from, to, label), route) in links.iter().zip(&layout.routes) {
        draw_link(&mut figure, layout.nodes[*from], route, layout.nodes[*to]);
        label.draw(&mut figure, point(route[0]));
    }
    for (node, _, label) in &loops {
        let middle = point(layout.nodes[*node]);
        let (from, bend, tip) = (middle.moved(-7, -12), middle.moved(22, -46), middle.moved(7, -12));
        figure.line(&format!("M{from}C{} {bend} {tip}", middle.moved(-22, -46)));
        figure.arrowhead(middle.moved(16, -46), tip);
        label.draw(&mut figure, middle.moved(0, -RADIUS - LEAD));
    }
    let mut states: Vec<_> = layout.nodes.into_iter().zip(accepts).collect();
    states.sort_by_key(|(at, _)| (at.along, at.across));
    for (number, (at, accepts)) in states.into_iter().enumerate() {
        figure.circle(point(at), RADIUS, "state");
        if accepts {
            figure.circle(point(at), RADIUS - 3, "state");
        }
        figure.text(point(at), &Caption::new(&number.to_string(), Role::NUMBER));
    }
    Ok(figure)
}

fn point(at: Coordinates) -> Point {
    Point { x: LEAD + at.along, y: at.across }
}

/// A link runs level through each row, and meets a state on the side from which it comes.
fn draw_link(figure: &mut Figure, from: Coordinates, route: &[Coordinates], to: Coordinates) {
    let right = (to.along - from.along).signum();
    let entry = |at: Coordinates| point(at).moved(-right * at.half_row, 0);
    let exit = |at: Coordinates| point(at).moved(right * at.half_row, 0);
    let (first, last) = (route[0], route[route.len() - 1]);
    let (leaving, arriving) = (entry(first).moved(-right * 18, 0), exit(last).moved(right * 18, 0));
    let tip = on_rim(point(to), arriving);
    let mut path = format!("M{}Q{leaving} {}", on_rim(point(from), leaving), entry(first));
    for pair in route.windows(2).filter(|pair| pair[0].across != pair[1].across) {
        let (start, end) = (exit(pair[0]), entry(pair[1]));
        let bend = (end.x - start.x) / 2;
        path += &format!("H{}C{} {} {end}", start.x, start.moved(bend, 0), end.moved(-bend, 0));
    }
    figure.line(&format!("{path}H{}Q{arriving} {tip}", exit(last).x));
    figure.arrowhead(arriving, tip);
}

fn on_rim(middle: Point, towards: Point) -> Point {
    let (x, y) = (f64::from(towards.x - middle.x), f64::from(towards.y - middle.y));
    let scale = f64::from(RADIUS) / (x * x + y * y).sqrt();
    middle.moved((x * scale).round() as i32, (y * scale).round() as i32)
}

impl Label {
    fn new(symbols: &Symbols<'_>, gates: &Gates, arrow: &[Step]) -> Self {
        let shown = if arrow.len() > MOST_LINES { MOST_LINES - 1 } else { arrow.len() };
        let rest = Some(arrow.len() - shown).filter(|&rest| rest > 0);
        let lines = arrow[..shown].iter().map(|&Step { gate, child }| {
            let guards = symbols.gate(gates, gate);
            let Some((symbol, settings)) = child else { return Caption::new(&guards, Role::GUARD) };
            let before = if guards.is_empty() { guards } else { guards + " " };
            symbols.caption(&before, symbol, &symbols.settings(settings))
        });
        Self(lines.chain(rest.map(|rest| Caption::new(&format!("and {rest} more"), Role::NOTE))).collect())
    }

    /// A label lies wholly above its line.
    fn extent(&self) -> Extent {
        let length = self.0.iter().map(Caption::width).max().unwrap_or(0);
        Extent { length, before: self.0.len() as i32 * LINE_HEIGHT + 2, after: 0 }
    }

    fn draw(&self, figure: &mut Figure, foot: Point) {
        for (row, caption) in (0..).zip(&self.0) {
            figure.text(foot.moved(0, row * LINE_HEIGHT + LINE_HEIGHT / 2 - self.extent().before), caption);
        }
    }
}
