//! The questions that are timed: a seeded sample of javac's answers for `java.base`.

use std::collections::BTreeMap;

use crate::accuracy::Use;

const DEFINITIONS: usize = 300;
const REFERENCES: usize = 50;

pub(super) struct Sample<'a> {
    all: &'a [Use<'a>],
    pub(super) definitions: Vec<&'a Use<'a>>,
    /// Methods come first.
    pub(super) references: Vec<Question<'a>>,
}

/// A name, with every use that javac binds to the same declaration.
pub(super) struct Question<'a> {
    pub(super) name: &'a Use<'a>,
    pub(super) uses: Vec<&'a Use<'a>>,
}

impl<'a> Sample<'a> {
    pub(super) fn of(all: &'a [Use<'a>]) -> Self {
        let mut by_target = BTreeMap::<_, Vec<_>>::new();
        for name in all {
            if matches!(name.category, "method" | "field" | "type") {
                by_target.entry(name.target).or_default().push(name);
            }
        }
        let question = |uses: Vec<&'a Use<'a>>| {
            let in_another_file = *uses.iter().find(|name| !name.target.starts_with(name.file))?;
            Some(Question { name: in_another_file, uses })
        };
        let mut random = fastrand::Rng::with_seed(1);
        let mut references = random.choose_multiple(by_target.into_values().filter_map(question), REFERENCES);
        references.sort_by_key(|question| question.name.category != "method");
        let mut definitions = random.choose_multiple(all.iter(), DEFINITIONS);
        definitions.sort_by_key(|name| name.file);
        Self { all, definitions, references }
    }

    /// A call of a method in another file.
    pub(super) fn first(&self) -> &'a Use<'a> {
        self.references[0].name
    }

    pub(super) fn uses_of(&self, class: &str) -> impl Iterator<Item = &'a Use<'a>> {
        let file = format!("java.base/{}.java", class.replace('.', "/"));
        let simple_name = class.rsplit('.').next().unwrap_or(class);
        self.all.iter().filter(move |found| found.name == simple_name && found.target.starts_with(&file))
    }
}
