//! Sizes as people write them. The units are powers of 1,024.

const UNITS: [&str; 5] = ["", "K", "M", "G", "T"];

pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim();
    let number_len = text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let (number, unit) = text.split_at(number_len);
    let unit = unit.trim().to_uppercase();
    let unit = unit.trim_end_matches("IB").trim_end_matches('B');
    if let Ok(number) = number.parse::<f64>()
        && let Some(power) = UNITS.iter().position(|known| *known == unit)
    {
        return Ok((number * 1024f64.powi(power as i32)) as u64);
    }
    Err(format!("`{text}` is not a size; write one like 500M or 2G"))
}

pub(crate) fn show_size(bytes: u64) -> String {
    match (bytes.max(1).ilog(1024) as usize).min(UNITS.len() - 1) {
        0 => format!("{bytes} B"),
        power => format!("{:.1} {}iB", bytes as f64 / 1024f64.powi(power as i32), UNITS[power]),
    }
}

/// `1 file`, `2 files`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_the_usual_spellings() {
        assert_eq!(
            ["0", "10b", "2G", "1.5 KiB", "3mb"].map(|text| parse_size(text).unwrap()),
            [0, 10, 2 << 30, 1536, 3 << 20]
        );
        assert!(["", "G", "-1G", "2X", "1,5G"].iter().all(|text| parse_size(text).is_err()));
        assert_eq!(show_size(1536), "1.5 KiB");
    }
}
