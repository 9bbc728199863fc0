//! Seeded inputs: the same on every run and machine.

pub const MB: usize = 1_000_000;

pub const TOML_BYTES: usize = MB / 5;

pub(crate) const WORDS: [&str; 8] = ["x", "y", "rate", "total", "width", "offset", "n1", "max_speed"];

/// SplitMix64 (Steele, Lea and Flood, 2014).
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub(crate) fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    pub(crate) fn number(&mut self) -> String {
        match self.below(3) {
            0 => format!("{}.{}", self.below(100), self.below(1000)),
            _ => self.below(1000).to_string(),
        }
    }
}

/// 2 MB of assignments such as `rate = -x ^ 2 * (y + 1.5);`.
pub fn arithmetic() -> String {
    let (mut random, mut text) = (Random(1), String::new());
    while text.len() < 2 * MB {
        text += &format!("{} = {};\n", random.pick(&WORDS), expression(&mut random, 5));
    }
    text
}

fn expression(random: &mut Random, depth: usize) -> String {
    match if depth == 0 { random.below(2) } else { random.below(10) } {
        0 => random.number(),
        1 => random.pick(&WORDS).to_owned(),
        2 => format!("-{}", expression(random, depth - 1)),
        3 | 4 => format!("({})", expression(random, depth - 1)),
        _ => {
            let operator = random.pick(&["+", "+", "-", "-", "*", "*", "/", "^"]);
            format!("{} {operator} {}", expression(random, depth - 1), expression(random, depth - 1))
        }
    }
}

/// 10,000 JSON objects of 100 bytes each.
pub fn small_json() -> Vec<String> {
    let mut random = Random(2);
    (0..10_000).map(|_| record(&mut random)).collect()
}

/// A JSON array of such objects, of about this many bytes.
pub fn large_json(bytes: usize) -> String {
    let mut random = Random(3);
    let records: Vec<_> = (0..bytes / 102).map(|_| record(&mut random)).collect();
    format!("[{}]", records.join(",\n"))
}

fn record(random: &mut Random) -> String {
    let tags: Vec<_> = (0..random.below(3)).map(|_| format!("{:?}", random.pick(&WORDS))).collect();
    let start = format!(
        r#"{{"id": {}, "open": {}, "at": [{}, {}], "tags": [{}], "note": ""#,
        random.below(100_000),
        random.pick(&["true", "false", "null"]),
        random.number(),
        random.number(),
        tags.join(", ")
    );
    format!("{start:z<98}\"}}")
}

/// TOML tables, with short comments and the common kinds of value.
pub fn toml(bytes: usize) -> String {
    let (mut random, mut text) = (Random(4), String::new());
    while text.len() < bytes {
        text += &format!("# The settings of one part.\n[{}.part{}]\n", random.pick(&WORDS), text.len());
        for key in &WORDS[random.below(5)..] {
            let value = match random.below(7) {
                0 => random.pick(&["true", "false"]).to_owned(),
                1 => format!("[{}, {}, {}]", random.number(), random.number(), random.number()),
                2 => format!("{{ version = \"{}\", optional = true }}", random.number()),
                3 => format!("2020-03-{}T07:32:00Z", 10 + random.below(18)),
                4 => random.number(),
                _ => format!("\"the {} of the {}\"", random.pick(&WORDS), random.pick(&WORDS)),
            };
            text += &format!("{key} = {value}\n");
        }
        text.push('\n');
    }
    text
}

/// TOML that is mostly long strings, comments and arrays of several lines, as lock files and manifests are.
pub fn lockfile(bytes: usize) -> String {
    let (mut random, mut text) = (Random(5), String::new());
    let name = |random: &mut Random| format!("{}-{}", random.pick(&WORDS), random.pick(&WORDS));
    while text.len() < bytes {
        if random.below(3) == 0 {
            text += &format!("# Held back until {} no longer needs the old interface.\n", name(&mut random));
            text += "# Run the whole test suite before you change this version by hand.\n";
        }
        text += &format!("[[package]]\nname = \"{}\"\n", name(&mut random));
        text += &format!("version = \"{}.{}.{}\"\n", random.below(3), random.below(30), random.below(100));
        text += "source = \"registry+https://example.com/packages/registry-index\"\n";
        let checksum: String = (0..64).map(|_| format!("{:x}", random.below(16))).collect();
        text += &format!("checksum = \"{checksum}\"\n");
        let dependencies: String =
            (0..random.below(8)).map(|_| format!("    \"{}\",\n", name(&mut random))).collect();
        if !dependencies.is_empty() {
            text += &format!("dependencies = [\n{dependencies}]\n");
        }
        text.push('\n');
    }
    text
}

/// A JSON object, with a square bracket for its last brace.
pub fn misclosed(object: &str) -> String {
    format!("{}]", object.trim_end().strip_suffix('}').expect("it is an object"))
}

/// The one text of the group that parses `X = X X | "a"`.
pub fn pairs() -> String {
    "a".repeat(300)
}
