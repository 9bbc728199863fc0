//! Seeded: random expressions against a naive matcher, and damaged files against panics.

use crate::load;
use earley_gen::Builder;

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }
}

enum Expr {
    Text(&'static str),
    Any,
    Then(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Less(Box<Expr>, Box<Expr>),
    Repeat(Box<Expr>, usize, usize),
}

const MANY: usize = 99;

impl Expr {
    fn random(random: &mut Random, depth: usize, is_abnf: bool) -> Box<Self> {
        let choice = if depth == 0 { random.below(2) } else { 1 + random.below(6) };
        let (low, more) = (random.below(3), random.below(3));
        let mut part = || Self::random(random, depth - 1, is_abnf);
        Box::new(match choice {
            0 => Self::Text(["a", "b", "ab", "", "a"][low + more]),
            1 => Self::Any,
            2 => Self::Then(part(), part()),
            3 => Self::Or(part(), part()),
            4 => Self::Repeat(part(), low % 2, if low == 2 { 1 } else { MANY }),
            5 if is_abnf => Self::Repeat(part(), low, low + more),
            _ if is_abnf => Self::Or(part(), part()),
            _ => Self::Less(part(), part()),
        })
    }

    fn matches(&self, text: &str) -> bool {
        match self {
            Self::Text(wanted) => text == *wanted,
            Self::Any => text.len() == 1,
            Self::Then(left, right) => {
                (0..=text.len()).any(|cut| left.matches(&text[..cut]) && right.matches(&text[cut..]))
            }
            Self::Or(left, right) => left.matches(text) || right.matches(text),
            Self::Less(left, right) => left.matches(text) && !right.matches(text),
            Self::Repeat(item, min, max) => item.repeats(text, *min, *max),
        }
    }

    fn repeats(&self, text: &str, min: usize, max: usize) -> bool {
        let goes_on =
            |cut| self.matches(&text[..cut]) && self.repeats(&text[cut..], min.saturating_sub(1), max - 1);
        if text.is_empty() { min == 0 || self.matches("") } else { max > 0 && (1..=text.len()).any(goes_on) }
    }

    fn write(&self, is_abnf: bool) -> String {
        let pair = |left: &Self, mark, right: &Self| {
            format!("({} {mark} {})", left.write(is_abnf), right.write(is_abnf))
        };
        match self {
            Self::Text(text) => format!("{text:?}"),
            Self::Any => if is_abnf { "%x61-62" } else { "[ab]" }.into(),
            Self::Then(left, right) => pair(left, "", right),
            Self::Or(left, right) => pair(left, if is_abnf { "/" } else { "|" }, right),
            Self::Less(left, right) => pair(left, "-", right),
            Self::Repeat(item, min, MANY) if is_abnf => format!("{min}*({})", item.write(true)),
            Self::Repeat(item, min, max) if is_abnf => format!("{min}*{max}({})", item.write(true)),
            Self::Repeat(item, min, max) => {
                format!("({}){}", item.write(false), if *max == 1 { "?" } else { ["*", "+"][*min] })
            }
        }
    }
}

#[test]
fn expressions_match_what_a_naive_matcher_does() {
    let spell =
        |bits: u32| (0..bits.ilog2()).map(|bit| if bits >> bit & 1 == 1 { 'a' } else { 'b' }).collect();
    let texts: Vec<String> = (1..64).map(spell).collect();
    let (random, mut accepted) = (&mut Random(1), 0);
    let frames = [
        ("g.abnf", "s = \"!\" / e\ne = "),
        ("g.ebnf", "s ::= '!' | e\ne ::= "),
        ("g.ebnf", "s ::= '!' | E\n@terminals\nE ::= "),
    ];
    for (file, head) in frames.into_iter().cycle().take(240) {
        let expr = Expr::random(random, 4, file == "g.abnf");
        let source = head.to_owned() + &expr.write(file == "g.abnf");
        let grammar = load(file, &source);
        for text in &texts {
            assert_eq!(grammar.accepts(text), expr.matches(text), "{text:?} in {source}");
            accepted += usize::from(expr.matches(text));
        }
    }
    assert!(accepted > 1000);
}

#[test]
fn a_damaged_file_gives_diagnostics_or_converts() {
    let samples = [
        ("g.abnf", "a = 2*3b [%x41-5A / %s\"é\"] 0<p> ; c\r\nb = 1#(ALPHA %d1.2)\nb =/ *\"k\""),
        (
            "g.ebnf",
            "[1] a ::= (B - 'é')+ [^#x41-Z] /* c */ [VC: x]\n@terminals\n[2] B ::= [a-z]* B?\n@pass ::= #x20",
        ),
        (
            "g.ebnf",
            "a ::= (T^x / 'é') ++ T /*ws:explicit*/ <?TOKENS?> T? ::= .+ - 'a' & ('b' | $) S ::= ' ' /*ws:definition*/ S \\\\ 'é' T^x << T 'a' == 'b'",
        ),
        ("g.bnf", "<a> ::= [<b>] {\"é\"} | x\n<b> ::= [0-9]+"),
        ("g.bnf", "<a> ::= <b> é | (x)\n<b> ::= |"),
        (
            "g.y",
            "%{ 'é' %}\n%token <t> A 1 \"a\"\n%left '+'\n%%\ne[x]: e '+' e %prec A { \"}\" } | \"a\" '\\n' | error;\n%%",
        ),
        ("g.cfg", "%start S\nS -> A 'é' \\\n | \"x\" [0.5] # c\nA -> |"),
    ];
    let (random, mut converted) = (&mut Random(2), 0);
    for (file, text) in samples.into_iter().cycle().take(1800) {
        let mut characters: Vec<char> = text.chars().collect();
        for _ in 0..=random.below(3) {
            let (at, other) = (random.below(characters.len()), characters[random.below(characters.len())]);
            match random.below(8) {
                0 => characters.truncate(at + 1),
                1..4 => characters.insert(at, other),
                4..6 if characters.len() > 1 => characters[at..].rotate_left(1),
                _ => characters[at] = other,
            }
        }
        let builder = Builder::from_text(file, String::from_iter(characters));
        match builder.convert() {
            Ok(earley_gen::Output { text, .. }) => {
                Builder::from_text("converted.earley", &*text)
                    .load()
                    .unwrap_or_else(|error| panic!("{text}\n{error}"));
                converted += 1;
            }
            Err(error) => assert!(error.to_string().contains(file), "{builder:?}"),
        }
    }
    assert!(converted > 300);
}
