//! `//- path` starts a file. `$0` is the cursor, and `«` marks where an answer starts. With several cursors, each is
//! `$1`, `$2`... and leads to `«1`, `«2`...

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use thermos_navigate::{Columns, Location, Navigator, Position, Selection};
use thermos_storage::Cache;
use thermos_workspace::{Buffers, Cancel, Options, Result, Workspace};

pub(crate) type Place = (PathBuf, Position);

pub(crate) struct Fixture {
    pub(crate) folder: tempfile::TempDir,
    pub(crate) workspace: Workspace,
    cursors: Vec<(char, Place)>,
    marks: BTreeMap<char, Vec<Place>>,
}

pub(crate) fn options(cache: &Path) -> Options {
    let mut options = Options::new(Cache::new(cache.into(), thermos_index::VERSION));
    options.finds_jdk = false;
    options
}

impl Fixture {
    pub(crate) fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("w")).unwrap();
        let workspace = Workspace::open(&folder.path().join("w"), options(&folder.path().join("cache"))).unwrap();
        let mut fixture = Self { folder, workspace, cursors: Vec::new(), marks: BTreeMap::new() };
        fixture.write("jdk", include_str!("../../../../fixtures/mini-jdk.txt"));
        fixture.write("", text);
        fixture
    }

    pub(crate) fn write(&mut self, folder: &str, text: &str) {
        let text = if text.trim_start().starts_with("//- ") { text.to_owned() } else { format!("//- A.java\n{text}") };
        for (name, marked) in text.split("//- ").skip(1).map(|file| file.split_once('\n').unwrap()) {
            let (path, mut plain, mut chars) =
                (self.workspace.root().join(folder).join(name), String::new(), marked.chars().peekable());
            while let Some(c) = chars.next() {
                let line = plain.matches('\n').count() as u32;
                let place = (
                    path.clone(),
                    Position { line, column: plain.rsplit('\n').next().unwrap().chars().count() as u32 },
                );
                match c {
                    '$' => self.cursors.push((chars.next().unwrap(), place)),
                    '«' => {
                        self.marks.entry(chars.next_if(char::is_ascii_digit).unwrap_or('0')).or_default().push(place)
                    }
                    _ => plain.push(c),
                }
            }
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, plain).unwrap();
        }
    }

    pub(crate) fn query<T>(&self, question: impl Fn(&Navigator) -> Result<T>) -> T {
        let ask = |snapshot: &thermos_workspace::Snapshot| {
            question(&Navigator::new(snapshot, Columns::Characters).with_lines())
        };
        self.workspace.query(&Buffers::default(), &Cancel::default(), ask).unwrap()
    }

    /// Asks at the first cursor.
    pub(crate) fn ask<T>(&self, feature: impl Fn(&Navigator, &Selection) -> Result<T>) -> T {
        let (_, (path, at)) = &self.cursors[0];
        self.query(|navigator| feature(navigator, &navigator.at(path, *at)?))
    }

    /// Each cursor's answer is its marks: before the whole workspace is resolved, and after.
    #[track_caller]
    pub(crate) fn check(&self, feature: impl Fn(&Navigator, &Selection) -> Result<Vec<Location>>) {
        assert!(!self.cursors.is_empty());
        for _ in 0..2 {
            for (label, (path, at)) in &self.cursors {
                let found = self.query(|navigator| feature(navigator, &navigator.at(path, *at)?));
                let mut found: Vec<_> = found.iter().map(|it| (it.path.to_path_buf(), it.range.start)).collect();
                let mut marked = self.marks.get(label).cloned().unwrap_or_default();
                found.sort();
                marked.sort();
                assert_eq!(found, marked, "cursor ${label} at {at:?}");
            }
            self.workspace.index().unwrap();
        }
    }
}

#[track_caller]
pub(crate) fn definitions(text: &str) {
    Fixture::new(text).check(|navigator, selection| navigator.definition(selection));
}
