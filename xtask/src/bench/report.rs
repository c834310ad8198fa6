//! The results as a Markdown table and an SVG chart.

use std::fmt::Write;

pub(super) struct Row {
    pub(super) what: String,
    pub(super) unit: &'static str,
    pub(super) value: f64,
    pub(super) peer: Peer,
    pub(super) limits: Option<Limits>,
}

/// What a row is compared with.
#[derive(Clone, Copy)]
pub(super) struct Peer {
    pub(super) name: &'static str,
    pub(super) value: f64,
}

/// For the ratio of a row's value to its peer's.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The most that it may be.
    pub(super) must: f64,
    pub(super) aim: f64,
}

impl Row {
    fn ratio(&self) -> f64 {
        self.value / self.peer.value
    }

    pub(super) fn fails(&self) -> bool {
        self.limits.is_some_and(|limits| self.ratio() > limits.must)
    }
}

fn amount(value: f64, unit: &str) -> String {
    if unit == "ms" && value >= 1000.0 {
        amount(value / 1000.0, "s")
    } else if value < 1.0 {
        format!("{value:.2} {unit}")
    } else if value < 20.0 {
        format!("{value:.1} {unit}")
    } else {
        format!("{value:.0} {unit}")
    }
}

fn times(ratio: f64) -> String {
    if ratio < 0.15 { format!("1/{:.0}", 1.0 / ratio) } else { format!("{} ×", (ratio * 100.0).round() / 100.0) }
}

pub(super) fn table(rows: &[Row]) -> String {
    let mut text = String::from("| | Thermos | Compared with | Ratio | Must | Aim |\n|---|---|---|---|---|---|\n");
    for row in rows {
        let verdict = |limit: f64| format!("{} {}", times(limit), if row.ratio() <= limit { "met" } else { "missed" });
        let must = row.limits.map(|limits| verdict(limits.must)).unwrap_or_default();
        let aim = row.limits.map(|limits| verdict(limits.aim)).unwrap_or_default();
        let value = amount(row.value, row.unit);
        let peer = format!("{}, {}", row.peer.name, amount(row.peer.value, row.unit));
        _ = writeln!(text, "| {} | {value} | {peer} | {} | {must} | {aim} |", row.what, times(row.ratio()));
    }
    text
}

/// One bar a row, on a logarithmic axis, from the peer's line to Thermos.
pub(super) fn chart(rows: &[&Row]) -> String {
    let x_of = |ratio: f64| 860.0 + 115.0 * ratio.clamp(0.0008, 8.0).log10();
    let height = 70 + 28 * rows.len();
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1010 {height}" font-family="sans-serif" font-size="13">"##
    );
    svg += r##"<rect width="100%" height="100%" fill="#fff"/><text x="10" y="22" font-weight="bold">Thermos as a multiple of its peer (log scale; left is better)</text>"##;
    for ratio in [0.001, 0.01, 0.1, 1.0] {
        let x = x_of(ratio);
        let color = if ratio == 1.0 { "#444" } else { "#ddd" };
        _ = writeln!(
            svg,
            r#"<path d="M{x:.0} 36V{}" stroke="{color}"/><text x="{x:.0}" y="{}" text-anchor="middle">{}</text>"#,
            height - 26,
            height - 10,
            times(ratio)
        );
    }
    for (position, row) in rows.iter().enumerate() {
        let y = 42 + 28 * position;
        let from = x_of(1.0);
        let to = x_of(row.ratio());
        let (color, anchor, label) =
            if to < from { ("#1f7a8c", "start", from + 6.0) } else { ("#c2571a", "end", from - 6.0) };
        _ = write!(
            svg,
            r#"<text x="10" y="{}">{} · {}</text>"#,
            y + 14,
            row.what.replace('`', ""),
            row.peer.name.replace('`', "")
        );
        _ = write!(
            svg,
            r#"<rect x="{:.0}" y="{y}" width="{:.0}" height="18" fill="{color}"/>"#,
            from.min(to),
            (from - to).abs().max(1.0)
        );
        _ = writeln!(
            svg,
            r#"<text x="{label:.0}" y="{}" text-anchor="{anchor}">{}</text>"#,
            y + 14,
            times(row.ratio())
        );
    }
    svg + "</svg>\n"
}
