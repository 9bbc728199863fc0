//! The shapes that pictures are made of, written as SVG. Coordinates are whole pixels, and `y` grows downwards.

use super::text::{Caption, Role, escaped};
use std::fmt;

pub const STYLE: &str = include_str!("figure.css");
pub const BOX_HEIGHT: i32 = 24;
/// The height of a line of small text.
pub const NOTE_HEIGHT: i32 = 14;
const MARGIN: i32 = 12;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Point {
    pub x: i32,
    pub y: i32,
}

impl Point {
    pub fn moved(self, right: i32, down: i32) -> Self {
        Self { x: self.x + right, y: self.y + down }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.x, self.y)
    }
}

/// Shapes between the origin and `size`.
#[derive(Default)]
pub struct Figure {
    pub size: Point,
    /// All lines are one path under the other shapes, so that they are no darker where they overlap.
    lines: String,
    shapes: String,
}

impl Figure {
    pub fn new(width: i32, height: i32) -> Self {
        Self { size: Point { x: width, y: height }, ..Self::default() }
    }

    /// `svg` must be well formed, with all text in it escaped.
    pub fn of_markup(width: i32, height: i32, svg: String) -> Self {
        Self { shapes: svg, ..Self::new(width, height) }
    }

    pub fn line(&mut self, path: &str) {
        self.lines += path;
        self.lines.push('\n');
    }

    /// An arrowhead with its tip at `tip`, for a line that comes from `from`.
    pub fn arrowhead(&mut self, from: Point, tip: Point) {
        let (x, y) = (f64::from(from.x - tip.x), f64::from(from.y - tip.y));
        let length = (x * x + y * y).sqrt().max(1.0);
        let (x, y) = (x / length, y / length);
        self.shapes += &format!(
            "<path class=\"solid\" d=\"M{tip}l{:.1} {:.1} {:.1} {:.1}z\"/>\n",
            8.0 * x - 3.5 * y,
            8.0 * y + 3.5 * x,
            7.0 * y,
            -7.0 * x
        );
    }

    pub fn circle(&mut self, Point { x, y }: Point, radius: i32, class: &str) {
        self.shapes += &format!("<circle class=\"{class}\" cx=\"{x}\" cy=\"{y}\" r=\"{radius}\"/>\n");
    }

    pub fn boxed(&mut self, middle: Point, caption: &Caption) {
        let width = caption.box_width();
        let Point { x, y } = middle.moved(-width / 2, -BOX_HEIGHT / 2);
        let rounding = if caption.role == Role::TOKEN { BOX_HEIGHT / 2 } else { 3 };
        let frame =
            format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{BOX_HEIGHT}" rx="{rounding}"/>"#);
        self.caption(middle, caption, &frame);
    }

    pub fn text(&mut self, middle: Point, caption: &Caption) {
        self.caption(middle, caption, "");
    }

    fn caption(&mut self, middle: Point, caption: &Caption, frame: &str) {
        let Point { x, y } = middle.moved(0, 4);
        let Caption { shown, tooltip, role: Role(class), link } = caption;
        let tooltip = tooltip.as_ref().map_or(String::new(), |it| format!("<title>{}</title>", escaped(it)));
        let (tag, link) = link.as_ref().map_or(("g", String::new()), |id| ("a", format!(" href=\"#{id}\"")));
        self.shapes += &format!(
            "<{tag} class=\"{class}\"{link}>{tooltip}{frame}<text x=\"{x}\" y=\"{y}\">{}</text></{tag}>\n",
            escaped(shown)
        );
    }

    /// One line of text. A heading starts at its point, and the others are centred on it.
    pub fn of_text(caption: &Caption) -> Self {
        let mut figure = Self::new(caption.width(), NOTE_HEIGHT);
        let x = if caption.role == Role::HEADING { 0 } else { caption.width() / 2 };
        figure.text(Point { x, y: NOTE_HEIGHT / 2 }, caption);
        figure
    }

    /// A line of text that links can lead to.
    pub fn heading(text: &str, id: &str) -> Self {
        let mut figure = Self::of_text(&Caption::new(text, Role::HEADING));
        figure.shapes = format!("<g id=\"{id}\">{}</g>\n", figure.shapes.trim_end());
        figure
    }

    /// Puts another figure under what is here.
    pub fn append(&mut self, figure: &Self) {
        let top = if self.shapes.is_empty() { 0 } else { self.size.y + 2 * MARGIN };
        self.shapes += &format!("<g transform=\"translate(0 {top})\">\n{figure}</g>\n");
        self.size = Point { x: self.size.x.max(figure.size.x), y: top + figure.size.y };
    }

    /// The figure as an SVG file, with its style.
    pub fn document(&self, title: &str) -> String {
        let Point { x, y } = self.size.moved(2 * MARGIN, 2 * MARGIN);
        let paper = format!(r#"<rect class="paper" x="-{MARGIN}" y="-{MARGIN}" width="{x}" height="{y}"/>"#);
        let head = format!("<style>\n{STYLE}</style>\n{paper}\n");
        self.svg(r#" xmlns="http://www.w3.org/2000/svg""#, title, &head)
    }

    /// The figure as an `<svg>` element, for a page that has the style.
    pub fn element(&self, title: &str) -> String {
        self.svg("", title, "")
    }

    fn svg(&self, namespace: &str, title: &str, head: &str) -> String {
        let size @ Point { x, y } = self.size.moved(2 * MARGIN, 2 * MARGIN);
        format!(
            "<svg{namespace} class=\"earley\" width=\"{x}\" height=\"{y}\" viewBox=\"-{MARGIN} -{MARGIN} {size}\" \
             aria-label=\"{}\">\n{head}{self}</svg>\n",
            escaped(title)
        )
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.lines.is_empty() {
            writeln!(out, "<path d=\"{}\"/>", self.lines.trim_end())?;
        }
        out.write_str(&self.shapes)
    }
}
