//! A tree from the root down. Each subtree has a band of its own, so no lines cross and the tokens keep their order.

use super::figure::{BOX_HEIGHT, Caption, Figure, NOTE_HEIGHT, Point, Role};
use super::{Error, limits};
use earley_runtime::{Child, Event, Node, Tree};

const GAP: i32 = 10;
const ROW: i32 = 66;

/// A node or a token. It comes before its children.
struct Item {
    caption: Caption,
    label: Option<Caption>,
    parent: Option<usize>,
    /// The width of its band, and of its children's bands together.
    band: i32,
    below: i32,
    /// Where its band starts: at first among its siblings', and in the end in the picture.
    left: i32,
    /// Its own middle and those of its outer children, from the start of its band.
    middle: i32,
    reach: Option<(i32, i32)>,
}

/// Draws a node and all below it, as SVG.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"list = "[" list* "]";"#)?;
/// let svg = earley_tools::draw::tree(grammar.parser().parse("[[]]")?.node())?;
/// assert_eq!(svg.matches(">list<").count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Past 100,000 nodes and tokens.
pub fn tree(root: Node<'_>) -> Result<String, Error> {
    Ok(figure(root, &mut 0)?.document("A parse tree"))
}

/// Draws trees under one another, as one SVG.
///
/// ```
/// let grammar = earley_gen::Grammar::new(r#"e = e e | "a";"#)?;
/// let svg = earley_tools::draw::trees(grammar.parser().forest("aaa")?.trees())?;
/// assert!(svg.contains("reading 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Past 100,000 nodes and tokens in all.
pub fn trees<'a, V>(trees: impl IntoIterator<Item = Tree<'a, V>>) -> Result<String, Error> {
    let (mut all, mut boxes) = (Figure::default(), 0);
    for (number, tree) in (1..).zip(trees) {
        all.append(&Figure::heading(&format!("reading {number}"), &format!("reading-{number}")));
        all.append(&figure(tree.node(), &mut boxes)?);
    }
    Ok(all.document("Parse trees"))
}

/// A named token has its name before its text.
pub(super) fn token_caption(name: &str, text: &str) -> Caption {
    let name = if name.starts_with(['"', '/']) { String::new() } else { format!("{name} ") };
    Caption::new(&format!("{name}{text:?}"), Role::Token)
}

fn figure(root: Node<'_>, boxes: &mut usize) -> Result<Figure, Error> {
    let mut items = measure(root, boxes)?;
    let mut figure = Figure::new(items[0].band, 0);
    let mut middles: Vec<Point> = Vec::new();
    for index in 0..items.len() {
        let parent = items[index].parent;
        items[index].left += parent.map_or(0, |parent| items[parent].left + items[parent].indent());
        let Item { caption, label, left, middle, .. } = &items[index];
        let y = parent.map_or(BOX_HEIGHT / 2, |parent| middles[parent].y + ROW);
        let (middle, top) = (Point { x: left + middle, y }, y - BOX_HEIGHT / 2);
        if let Some(parent) = parent {
            let from = middles[parent].moved(0, BOX_HEIGHT / 2);
            figure.line(&branch(from, Point { x: middle.x, y: top }));
        }
        if let Some(label) = label {
            figure.text(Point { x: middle.x, y: top - NOTE_HEIGHT / 2 - 4 }, label);
        }
        figure.boxed(middle, caption);
        figure.size.y = figure.size.y.max(y + BOX_HEIGHT / 2);
        middles.push(middle);
    }
    Ok(figure)
}

/// Down, across and down again, which stays clear however far apart the children are.
fn branch(from: Point, to: Point) -> String {
    let step = (to.x - from.x).clamp(-6, 6);
    let (y, radius) = (from.y + 12, step.abs());
    format!("M{from}V{y}H{}q{step} 0 {step} {radius}V{}", to.x - step, to.y)
}

fn measure(root: Node<'_>, boxes: &mut usize) -> Result<Vec<Item>, Error> {
    let (mut items, mut open) = (Vec::new(), Vec::new());
    for event in root.walk() {
        let entered = match event {
            Event::Enter(node) => Some(Child::Node(node)),
            Event::Token(token) => Some(Child::Token(token)),
            Event::Leave(_) => None,
        };
        if let Some(child) = entered {
            *boxes += 1;
            limits::TREE_BOXES.check(*boxes)?;
            items.push(Item::new(child, open.last().copied()));
            open.push(items.len() - 1);
        }
        if !matches!(event, Event::Enter(_)) {
            close(&mut items, open.pop().expect("it was entered"));
        }
    }
    Ok(items)
}

/// Settles an item over its children, and gives it its place among its siblings.
fn close(items: &mut [Item], index: usize) {
    let item = &mut items[index];
    let own = item.band;
    item.band = own.max(item.below);
    let between = item.reach.map_or(0, |(first, last)| item.indent() + (first + last) / 2);
    item.middle = between.clamp(own / 2, item.band - own / 2);
    let Item { band, middle, parent: Some(parent), .. } = *item else { return };
    let parent = &mut items[parent];
    let left = parent.reach.map_or(0, |_| parent.below + GAP);
    parent.reach = Some((parent.reach.map_or(middle, |(first, _)| first), left + middle));
    parent.below = left + band;
    items[index].left = left;
}

impl Item {
    fn new(child: Child<'_>, parent: Option<usize>) -> Self {
        let caption = match child {
            Child::Token(token) => token_caption(token.name(), token.text()),
            Child::Node(node) => match (node.rule(), node.alternative()) {
                (rule @ "%error", _) => Caption::new(rule, Role::Broken),
                (rule, None) => Caption::new(rule, Role::Rule),
                (rule, Some(alternative)) => Caption::new(&format!("{rule} → {alternative}"), Role::Rule),
            },
        };
        let label = parent.and(child.label()).map(|label| Caption::new(label, Role::Note));
        let band = caption.box_width().max(label.as_ref().map_or(0, Caption::width));
        Self { caption, label, parent, band, below: 0, left: 0, middle: 0, reach: None }
    }

    /// From the start of its band to that of its first child.
    fn indent(&self) -> i32 {
        (self.band - self.below) / 2
    }
}
