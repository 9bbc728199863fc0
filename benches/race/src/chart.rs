//! A bar chart of the ratios that have a target. Bars start at 1× on a logarithmic axis, so a loss points left.

use crate::report::{Row, Target};

const WIDTH: f64 = 900.0;
const LEFT: f64 = 440.0;
const RIGHT: f64 = WIDTH - 70.0;
const TOP: f64 = 56.0;
const PITCH: f64 = 24.0;

pub fn svg(rows: &[Row]) -> String {
    let bars: Vec<_> = rows
        .iter()
        .filter_map(|row| match (row.against, row.target) {
            (Some(peer), Target::AtLeast(target)) => Some((row, peer, target)),
            _ => None,
        })
        .collect();
    let powers = bars.iter().flat_map(|&(row, _, target)| [row.value.log2(), target.log2()]);
    let (least, most) = (powers.clone().fold(-1.0, f64::min).floor(), powers.fold(1.0, f64::max).ceil());
    let x = |ratio: f64| (LEFT + (ratio.log2() - least) / (most - least) * (RIGHT - LEFT)).round();
    let bottom = TOP + PITCH * bars.len() as f64;
    let height = bottom + 12.0;

    let title = "Times as fast as the peer. A black mark is the target, and an orange bar misses it.";
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12">"#
        ),
        format!("<title>{title}</title>"),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        text(WIDTH / 2.0, 20.0, "middle", title),
    ];
    for ratio in (least as i32..=most as i32).map(|power| 2_f64.powi(power)) {
        lines.push(text(x(ratio), TOP - 8.0, "middle", &format!("{ratio}×")));
        lines.push(bar(x(ratio), TOP, 1.0, bottom - TOP, if ratio == 1.0 { "gray" } else { "gainsboro" }));
    }
    for (index, &(row, peer, target)) in bars.iter().enumerate() {
        let (y, from, to) = (TOP + PITCH * index as f64, x(row.value.min(1.0)), x(row.value.max(1.0)));
        lines.push(text(LEFT - 10.0, y + 16.0, "end", &format!("{} / {peer}", row.work)));
        lines.push(bar(
            from,
            y + 5.0,
            to - from,
            14.0,
            if row.is_missed() { "darkorange" } else { "steelblue" },
        ));
        lines.push(bar(x(target) - 1.0, y + 2.0, 2.0, 20.0, "black"));
        lines.push(text(WIDTH - 10.0, y + 16.0, "end", &row.result()));
    }
    lines.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>"#)
}

fn bar(x: f64, y: f64, width: f64, height: f64, colour: &str) -> String {
    format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{colour}"/>"#)
}
