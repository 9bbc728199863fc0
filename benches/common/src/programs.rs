//! Seeded programs of 1 MB in small languages, each dense in one construct.

use crate::generated::{MB, Random, WORDS};

/// Statements such as `[x, y] = total.map((x, [y, n1 = 0]) => (x + y) * 2);`.
pub fn arrows() -> String {
    program(6, |random| match random.below(6) {
        0 | 1 => format!("{} = {};", list_pattern(random, 2), value(random, 2)),
        2 | 3 => format!("{} = {};", name(random), function(random, 2)),
        4 => format!("{}.{}({});", name(random), name(random), function(random, 2)),
        _ => format!("return {};", value(random, 2)),
    })
}

fn value(random: &mut Random, depth: usize) -> String {
    match if depth == 0 { 0 } else { random.below(7) } {
        0 => name(random),
        1 | 2 => format!("[{}]", list(random, 4, |random| value(random, depth - 1))),
        3 => format!("({} + {}) * {}", name(random), name(random), expression(random, 0)),
        4 => format!("({})", list(random, 3, |random| value(random, depth - 1))),
        _ => function(random, depth),
    }
}

fn function(random: &mut Random, depth: usize) -> String {
    let parameters = match random.below(12) {
        0 => "()".to_owned(),
        1 => name(random),
        _ => format!("({})", list(random, 4, |random| binding(random, 2))),
    };
    format!("{parameters} => {}", value(random, depth - 1))
}

fn binding(random: &mut Random, depth: usize) -> String {
    match random.below(8) {
        0 | 1 if depth > 0 => list_pattern(random, depth - 1),
        2 => format!("{} = {}", name(random), expression(random, 0)),
        _ => name(random),
    }
}

fn list_pattern(random: &mut Random, depth: usize) -> String {
    format!("[{}]", list(random, 4, |random| binding(random, depth)))
}

/// Statements such as `map<key, list<int>> x = y;`. Those like `list<int> x = y;` also read as comparisons.
pub fn generics() -> String {
    program(7, |random| match random.below(8) {
        0 => format!("{} = {};", name(random), expression(random, 2)),
        1 => format!("{};", call(random, 1)),
        2 => format!("{} {};", type_name(random, 2), name(random)),
        _ => format!("{} {} = {};", type_name(random, 2), name(random), expression(random, 1)),
    })
}

fn type_name(random: &mut Random, depth: usize) -> String {
    match random.below(depth * 2 + 1) {
        0 => random.pick(&["int", "text", "key", "point"]).to_owned(),
        1 | 3 => format!("{}<{}>", random.pick(&["list", "set", "option"]), type_name(random, depth - 1)),
        _ => format!("map<{}, {}>", type_name(random, 0), type_name(random, depth - 1)),
    }
}

/// Nested `if` statements, with and without braces. Each has its `else`.
pub fn branches() -> String {
    program(8, |random| branch(random, 4))
}

fn branch(random: &mut Random, depth: usize) -> String {
    let condition = comparison(random);
    format!("if ({condition}) {} else {}", statement(random, depth - 1), statement(random, depth - 1))
}

fn statement(random: &mut Random, depth: usize) -> String {
    match random.below(if depth == 0 { 3 } else { 12 }) {
        0 => format!("return {};", expression(random, 1)),
        1 | 2 => format!("{} = {};", name(random), expression(random, 0)),
        3 => format!("while ({}) {}", comparison(random), statement(random, depth - 1)),
        4 => format!("{{ {} {} }}", statement(random, depth - 1), statement(random, depth - 1)),
        _ => branch(random, depth),
    }
}

fn comparison(random: &mut Random) -> String {
    format!("{} {} {}", name(random), random.pick(&["<", ">"]), expression(random, 0))
}

/// Labels, assignments and calls, which all start with a name.
pub fn labels() -> String {
    program(9, |random| match random.below(8) {
        0 | 1 => format!("{}:", name(random)),
        2 => format!("goto {};", name(random)),
        3 | 4 => format!("{};", call(random, 0)),
        _ => format!("{} = {};", name(random), expression(random, 1)),
    })
}

/// How a program marks its blocks and the ends of its statements.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Braces,
    Layout,
    NoSemicolons,
}

/// The same indented statements in each style, with some comments and blank lines.
pub fn blocks(style: Style) -> String {
    const STATEMENTS: usize = 6_000;
    let (mut random, mut text) = (Random(10), String::new());
    (0..STATEMENTS).for_each(|_| write_statement(&mut random, style, 0, &mut text));
    text
}

fn write_statement(random: &mut Random, style: Style, depth: usize, text: &mut String) {
    let (margin, end) = ("    ".repeat(depth), if style == Style::Braces { ";" } else { "" });
    match random.below(16) {
        0 => *text += &format!("{margin}# {} {}\n", name(random), name(random)),
        1 => text.push('\n'),
        _ => {}
    }
    let heads = match random.below(if depth == 4 { 7 } else { 10 }) {
        0 => return *text += &format!("{margin}return {}{end}\n", expression(random, 1)),
        1..7 => return *text += &format!("{margin}{} = {}{end}\n", name(random), expression(random, 2)),
        7 => vec![format!("while {}", comparison(random))],
        8 => vec![format!("if {}", comparison(random))],
        _ => vec![format!("if {}", comparison(random)), "else".to_owned()],
    };
    for head in heads {
        *text += &format!("{margin}{head}{}\n", if style == Style::Layout { "" } else { " {" });
        (0..=random.below(4)).for_each(|_| write_statement(random, style, depth + 1, text));
        if style != Style::Layout {
            *text += &format!("{margin}}}\n");
        }
    }
}

fn program(seed: u64, statement: fn(&mut Random) -> String) -> String {
    let (mut random, mut text) = (Random(seed), String::new());
    while text.len() < MB {
        text += &statement(&mut random);
        text.push('\n');
    }
    text
}

fn expression(random: &mut Random, depth: usize) -> String {
    match random.below(if depth == 0 { 3 } else { 9 }) {
        0 => random.number(),
        1 | 2 => name(random),
        3 => format!("{}.{}", name(random), name(random)),
        4 => call(random, depth - 1),
        5 => format!("({} + {}) / 2", name(random), expression(random, depth - 1)),
        _ => {
            let operator = random.pick(&["+", "-", "*"]);
            format!("{} {operator} {}", expression(random, depth - 1), expression(random, depth - 1))
        }
    }
}

fn call(random: &mut Random, depth: usize) -> String {
    format!("{}({})", name(random), list(random, 2, |random| expression(random, depth)))
}

/// From one item to `most`, between commas.
fn list(random: &mut Random, most: usize, item: impl Fn(&mut Random) -> String) -> String {
    (0..=random.below(most)).map(|_| item(random)).collect::<Vec<_>>().join(", ")
}

fn name(random: &mut Random) -> String {
    random.pick(&WORDS).to_owned()
}
