//! The report as text.

use std::fmt::{self, Display, Formatter};

use super::{Counts, JdkReport, ROWS_SHOWN, Report};

impl Display for Counts {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let share = 100.0 * self.unresolved as f64 / self.names.max(1) as f64;
        write!(f, "{} files, {} of {} names unresolved ({share:.2}%)", self.files, self.unresolved, self.names)
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "Workspace: {}\n  {}", self.root, self.counts)?;
        match &self.jdk {
            None => writeln!(f, "JDK: none")?,
            Some(JdkReport { home, version, found_through, has_sources }) => {
                writeln!(
                    f,
                    "JDK: {} at {home}, from {found_through}",
                    version.as_deref().unwrap_or("of an unknown version")
                )?;
                if !has_sources {
                    writeln!(
                        f,
                        "  It has no src.zip, so its classes open as stubs. Install its sources to read them."
                    )?;
                }
            }
        }
        writeln!(f, "Modules, from {}:", self.build)?;
        for module in self.modules.iter().filter(|module| module.counts.files > 0 || !module.roots.is_empty()) {
            writeln!(f, "  {}: {}; {} libraries", module.name, module.counts, module.classpath.len())?;
            list(f, "    ", module.roots.iter().map(|root| if root.is_empty() { "." } else { root }))?;
        }
        section(f, "Problems:", self.problems.iter())?;
        section(f, "Notes:", self.notes.iter())?;
        section(f, "Missing dependencies. `thermos sync` downloads them:", self.missing.iter())?;
        let advice = "Run `thermos sync`, build once if they are generated, or add them to `classpath` in thermos.toml";
        let imports = self.unresolved_imports.iter().map(|(package, count)| format!("{package} ({count})"));
        section(f, &format!("Imports that lead nowhere, by package. {advice}:"), imports)?;
        section(
            f,
            "Files with the most unresolved names:",
            self.unresolved_files.iter().map(|(file, count)| format!("{file} ({count})")),
        )
    }
}

fn section(f: &mut Formatter, title: &str, rows: impl ExactSizeIterator<Item: Display>) -> fmt::Result {
    if rows.len() == 0 {
        return Ok(());
    }
    writeln!(f, "{title}")?;
    list(f, "  ", rows)
}

fn list(f: &mut Formatter, indent: &str, rows: impl ExactSizeIterator<Item: Display>) -> fmt::Result {
    let more = rows.len().saturating_sub(ROWS_SHOWN);
    for row in rows.take(ROWS_SHOWN) {
        writeln!(f, "{indent}{row}")?;
    }
    if more > 0 {
        writeln!(f, "{indent}and {more} more, which --json lists")?;
    }
    Ok(())
}
