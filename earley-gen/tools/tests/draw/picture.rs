//! Reads a picture back, and checks what must hold of every one.

use roxmltree::{Document, Node, ParsingOptions};

const TAGS: &str = "svg g a title rect text path circle style html head meta body nav main section h1 h2 h3 p small \
                    figure figcaption table tr th td code";

/// Tokens that try to be markup, or that XML forbids, and how a picture shows each.
pub const HOSTILE: [(&str, &str); 7] = [
    ("</svg><script>", r#""</svg><script>""#),
    ("\"];", r#""\"];""#),
    ("&amp;]]><!--", r#""&amp;]]><!--""#),
    ("\0\u{1}\u{1b}\r\n", r#""\0\u{1}\u{1b}\r\n""#),
    ("\u{ffff}\u{202e}", r#""\u{ffff}\u{202e}""#),
    ("漢字🦀", r#""漢字🦀""#),
    ("' onload='x", r#""' onload='x""#),
];

pub struct Picture<'a>(pub Document<'a>);

impl<'a> Picture<'a> {
    pub fn read(text: &'a str) -> Self {
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let picture = Self(Document::parse_with_options(text, options).unwrap());
        let ids: Vec<&str> = picture.0.descendants().filter_map(|node| node.attribute("id")).collect();
        for node in picture.0.descendants().filter(Node::is_element) {
            assert!(TAGS.split(' ').any(|tag| node.has_tag_name(tag)), "{node:?}");
            let uses = |id: &str| ids.iter().filter(|&&other| other == id).count();
            assert!(
                node.attribute("href").is_none_or(|link| uses(link.strip_prefix('#').unwrap()) == 1),
                "{node:?}"
            );
        }
        picture.named("svg").for_each(assert_boxes_are_apart_and_inside);
        picture
    }

    pub fn named(&self, tag: &str) -> impl Iterator<Item = Node<'_, 'a>> {
        self.0.descendants().filter(move |node| node.has_tag_name(tag))
    }

    /// The texts of one class, in the order of the file.
    pub fn texts(&self, class: &str) -> Vec<&str> {
        let texts =
            self.named("text").filter(|text| text.parent().unwrap().attribute("class") == Some(class));
        texts.map(|text| text.text().unwrap()).collect()
    }
}

pub fn number(node: Node<'_, '_>, name: &str) -> i32 {
    node.attribute(name).unwrap().parse().unwrap()
}

fn assert_boxes_are_apart_and_inside(svg: Node<'_, '_>) {
    let corners = |node: Node<'_, '_>| {
        let shifts = node.ancestors().filter_map(|outer| outer.attribute("transform"));
        let down: i32 =
            shifts.map(|shift| shift["translate(0 ".len()..shift.len() - 1].parse::<i32>().unwrap()).sum();
        let [x, y, width, height] = match node.tag_name().name() {
            "rect" if node.attribute("class").is_none() => {
                ["x", "y", "width", "height"].map(|it| number(node, it))
            }
            "circle" if number(node, "r") == 14 => [number(node, "cx") - 14, number(node, "cy") - 14, 28, 28],
            _ => return None,
        };
        Some([x, y + down, x + width, y + down + height])
    };
    let mut boxes: Vec<[i32; 4]> = svg.descendants().filter_map(corners).collect();
    boxes.sort_by_key(|corners| corners[1]);
    for (index, &[left, top, right, bottom]) in boxes.iter().enumerate() {
        assert!(
            left >= -1
                && top >= -1
                && right < number(svg, "width") - 20
                && bottom < number(svg, "height") - 20
        );
        let mut level = boxes[index + 1..].iter().take_while(|other| other[1] < bottom);
        assert!(level.all(|other| other[0] >= right || other[2] <= left), "two boxes meet at {left} {top}");
    }
}
