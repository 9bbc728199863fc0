//! Follows the lines of transition diagrams as a reader would, and compares them with the parser.

use crate::picture::{Picture, number};
use earley_gen::Grammar;
use earley_tools::draw::{Diagrams, Kind};
use std::collections::{BTreeMap, BTreeSet};

type Point = (i32, i32);

/// States are known by their middles.
struct Drawn {
    start: Point,
    accepts: BTreeMap<Point, bool>,
    arrows: BTreeMap<(Point, char), Point>,
}

impl Drawn {
    fn read(svg: &str) -> Self {
        let picture = Picture::read(svg);
        let circles =
            picture.named("circle").map(|it| ((number(it, "cx"), number(it, "cy")), number(it, "r") < 14));
        let accepts: BTreeMap<Point, bool> = circles.collect();
        let nearest = |at: &[i32]| {
            *accepts.keys().min_by_key(|(x, y)| (x - at[0]).pow(2) + (y - at[1]).pow(2)).unwrap()
        };
        // The parser of XML has made spaces of the breaks between lines.
        let paths = picture.named("path").next().unwrap().attribute("d").unwrap().split('M').skip(1);
        let mut lines = paths.map(|path| {
            let numbers: Vec<i32> =
                path.split(|it: char| !it.is_ascii_digit()).filter_map(|it| it.parse().ok()).collect();
            (nearest(&numbers), nearest(&numbers[numbers.len() - 2..]))
        });
        let start = lines.next().unwrap().0;

        // Labels come in the order of their lines, and the symbols of one stand right under one another.
        let (mut arrows, mut line, mut last) = (BTreeMap::new(), (start, start), (0, 0));
        for text in picture.named("text").filter(|text| text.text().unwrap().starts_with('"')) {
            let at = (number(text, "x"), number(text, "y"));
            if at != (last.0, last.1 + 16) {
                line = lines.next().unwrap();
            }
            assert!(arrows.insert((line.0, text.text().unwrap().chars().nth(1).unwrap()), line.1).is_none());
            last = at;
        }
        assert!(lines.next().is_none());
        Self { start, accepts, arrows }
    }

    fn accepts(&self, from: Point, text: &str) -> bool {
        let end = text.chars().try_fold(from, |state, letter| self.arrows.get(&(state, letter)).copied());
        end.is_some_and(|state| self.accepts[&state])
    }
}

fn expression(seed: &mut u64, depth: u32) -> String {
    *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    let choice = (*seed >> 33) % if depth == 0 { 3 } else { 11 };
    let mut part = || expression(seed, depth - 1);
    match choice {
        0..3 => ["\"a\"", "\"b\"", "\"c\""][choice as usize].to_owned(),
        3..6 => format!("({} {})", part(), part()),
        6..8 => format!("({} | {})", part(), part()),
        8 => format!("({} ** {})", part(), part()),
        9 => format!("({}?)", part()),
        _ => format!("({}+)", part()),
    }
}

#[test]
fn a_diagram_is_the_smallest_automaton_of_its_rule() {
    let mut texts = vec![String::new()];
    for index in 0..364 {
        texts.extend(['a', 'b', 'c'].map(|letter| format!("{}{letter}", texts[index])));
    }
    for mut seed in 0..100 {
        let rule = format!("s = {} | {};", expression(&mut seed, 3), expression(&mut seed, 2));
        let grammar = Grammar::new(&rule).unwrap();
        Picture::read(&Diagrams::new(&grammar).kind(Kind::Railroad).to_svg().unwrap());
        let drawn = Drawn::read(&Diagrams::new(&grammar).kind(Kind::Transition).to_svg().unwrap());
        for text in &texts[..364] {
            assert_eq!(
                drawn.accepts(drawn.start, text),
                grammar.parser().forest(text).is_ok(),
                "{rule} {text}"
            );
        }
        let future = |&state: &Point| texts.iter().map(|text| drawn.accepts(state, text)).collect::<Vec<_>>();
        assert_eq!(
            drawn.accepts.keys().map(future).collect::<BTreeSet<_>>().len(),
            drawn.accepts.len(),
            "{rule}"
        );
    }
}
