use std::{fs, io};

const LOCK: &str = r#"
[[package]]
name = "unzip"
version = "1.0.0"
dependencies = ["inflate"]

[[package]]
name = "inflate"
version = "2.0.0"

[[package]]
name = "snapshots"
version = "3.0.0"
"#;

const ROOT: &str = r#"
[workspace.dependencies]
top = { path = "top" }
resolver = { path = "resolver" }
unzip = { version = "1", features = ["fast"] }
"#;

const RESOLVER_MANIFEST: &str = r#"
[target.'cfg(windows)'.dependencies]
unzip.workspace = true

[dev-dependencies]
snapshots = "3"
"#;

const RESOLVER: &str = r#"
//! Resolves names.
mod lookup;
#[cfg(test)]
pub(crate) mod snippets;

#[cfg(all(test, unix))]
mod tests {
    const INLINE: &str = "}";
}

// A remark.
const TEXT: &str = "two
lines";
const SCRIPT: &str = include_str!("script.txt");
"#;

const FILES: [(&str, &str); 10] = [
    ("Cargo.toml", ROOT),
    ("Cargo.lock", LOCK),
    ("top/Cargo.toml", "[dependencies]\nresolver.workspace = true\n"),
    ("top/src/lib.rs", "fn top() {}\n"),
    ("resolver/Cargo.toml", RESOLVER_MANIFEST),
    ("resolver/src/lib.rs", RESOLVER),
    ("resolver/src/lookup.rs", "#[cfg(windows)]\nmod imports;\n"),
    ("resolver/src/lookup/imports/mod.rs", "const DEPTH: u32 = 10;\n"),
    ("resolver/src/snippets.rs", "fn snippet() {}\n"),
    ("resolver/src/script.txt", "println\n"),
];

/// The digest of the repository above, in a folder of its own, with `from` replaced by `to` in every file.
fn digest_with(from: &str, to: &str) -> io::Result<u64> {
    assert!(FILES.iter().any(|(_, text)| text.contains(from)), "no file has {from:?}");
    let repository = tempfile::tempdir()?;
    for (name, text) in FILES {
        let file = repository.path().join(name);
        fs::create_dir_all(file.parent().unwrap())?;
        fs::write(file, text.replace(from, to))?;
    }
    Ok(crate::of_package(repository.path(), "top")?.value)
}

#[test]
fn code_included_files_features_and_locked_versions_count() {
    let original = digest_with("\n", "\n").unwrap();
    let edits = [
        ("fn top", "fn bottom"),
        ("= 10", "= 11"),
        ("two", "three"),
        ("println", "print"),
        ("fast", "small"),
        ("1.0.0", "1.0.1"),
        ("2.0.0", "2.0.1"),
        ("all(test, unix)", "any(test, unix)"),
    ];
    for (from, to) in edits {
        assert_ne!(digest_with(from, to).unwrap(), original, "{from}");
    }
}

#[test]
fn tests_comments_line_endings_and_the_folder_do_not_count() {
    let original = digest_with("\n", "\n").unwrap();
    let edits = [
        ("\n", "\r\n"),
        ("INLINE", "OTHER"),
        ("fn snippet", "fn other"),
        ("#[cfg(test)]\npub(crate) mod snippets;", ""),
        ("snapshots = \"3\"", ""),
        ("3.0.0", "3.0.1"),
        ("Resolves names", "Binds names"),
        ("A remark", "Another"),
    ];
    for (from, to) in edits {
        assert_eq!(digest_with(from, to).unwrap(), original, "{from:?}");
    }
}

#[test]
fn what_cannot_be_followed_is_an_error() {
    let edits = [
        ("mod lookup;", "#[path = \"other.rs\"] mod lookup;", "`#[path]`"),
        ("\"script.txt\"", "concat!(\"script\", \".txt\")", "not a plain string"),
        ("name = \"inflate\"", "name = \"deflate\"", "Cargo.lock does not list `inflate`"),
        ("unzip.workspace = true", "other = { path = \"../other\" }", "`other` needs an entry"),
    ];
    for (from, to, cause) in edits {
        let message = digest_with(from, to).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
