//! Uses outside Java: in Kotlin, Groovy, Scala and JSP, and in resources. None of these is resolved, so they are found
//! by spelling, in the files that could see the class.

mod code;
mod mask;
mod members;
mod names;
mod namesakes;
mod resources;
mod scope;
mod text;

use std::ops::Range;
use std::sync::OnceLock;

use code::Code;
use members::Member;
use names::Class;
use namesakes::Namesakes;
use resources::{CLICK_ATTRIBUTE, Resource, service_name};
use rustc_hash::FxHashSet;
use thermos_index::{Name, Outline, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{Flags, Span};
use thermos_workspace::{Document, Language, OtherDocument, Result, Search, Words, map_in_parallel};

use crate::{Location, Navigator};

/// How many classes of a hierarchy are looked for, nearest first.
const MAX_CLASSES: usize = 200;

/// A place outside Java that could mean a class, a member or a package.
pub(crate) struct Mention {
    /// For a file's name, the start of the file.
    pub(crate) location: Location,
    pub(crate) document: Document,
    /// The simple name, or a package's whole name. In code it can be an alias, and for a member a property's name.
    pub(crate) span: Span,
    /// `span` with the qualifier that is written before it.
    pub(crate) qualified: Span,
    pub(crate) language: Language,
    /// Only a whole qualified or binary name of a class in a resource is, and the package in such a name.
    pub(crate) is_certain: bool,
    /// The file is named after the class, as a service file is. The spans are then offsets into the file's name.
    pub(crate) is_file_name: bool,
    pub(crate) uses: Uses,
}

/// What a mention could do besides naming its target.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    /// It could call a method or a constructor, or use a field.
    pub(crate) could_call: bool,
    /// It could declare a subtype or an override.
    pub(crate) could_implement: bool,
}

/// A mention within one text.
struct Hit {
    name: Range<usize>,
    qualified: Range<usize>,
    is_certain: bool,
    is_file_name: bool,
    uses: Uses,
}

impl Hit {
    fn at(name: Range<usize>, uses: Uses) -> Self {
        Self { qualified: name.clone(), name, is_certain: false, is_file_name: false, uses }
    }
}

impl Navigator<'_> {
    /// In the order of their paths and places. A constructor is mentioned wherever its class could be instantiated.
    pub(crate) fn mentions_outside_java(&self, declaration: &Declaration) -> Result<Vec<Mention>> {
        let kind = declaration.declared().kind;
        if !self.snapshot.has_other_files() || declaration.is_local() {
            return Ok(Vec::new());
        }
        if kind.is_type() {
            return self.mentions_of_class(declaration);
        }
        let Some(owner) = declaration.owner() else { return Ok(Vec::new()) };
        if kind != SymbolKind::Constructor {
            return self.mentions_of_member(declaration, &owner);
        }
        let is_private = declaration.flags().contains(Flags::PRIVATE);
        let mut mentions = self.mentions_of_class(&owner)?;
        mentions.retain(|mention| match mention.language {
            Language::Resource => !mention.is_file_name,
            _ => mention.uses.could_call && !is_private,
        });
        for mention in &mut mentions {
            mention.is_certain = false;
        }
        Ok(mentions)
    }

    /// The mentions of `class` and of its subtypes in Java that could declare a subtype.
    pub(crate) fn subtypes_outside_java(&self, class: &Declaration) -> Result<Vec<Mention>> {
        if !self.snapshot.has_other_files() || class.is_local() || class.flags().contains(Flags::FINAL) {
            return Ok(Vec::new());
        }
        let classes = self.with_subclasses(class);
        let search = Search { words: Words::any_of(simple_names(&classes)), in_resources: Words::default() };
        self.search_outside_java(&search, |file| {
            if file.language == Language::Resource {
                return Vec::new();
            }
            let code = Code::new(file.document.text.as_str(), file.language);
            classes.iter().flat_map(|class| code.class(class)).filter(|hit| hit.uses.could_implement).collect()
        })
    }

    /// Not those of its subpackages.
    pub(crate) fn package_mentions_outside_java(&self, package: &str) -> Result<Vec<Mention>> {
        if package.is_empty() {
            return Ok(Vec::new());
        }
        let has_class = |name: &str| {
            let term = Outline::top_level_term(Name::of(package), Name::of(name));
            self.snapshot.index().declaring(term).next().is_some()
        };
        let search = Search { words: Words::any_of([package]), in_resources: Words::default() };
        self.search_outside_java(&search, |file| match file.language {
            Language::Resource => in_text_and_name(file, |resource| resource.package(package, has_class)),
            language => Code::new(file.document.text.as_str(), language).package(package, has_class),
        })
    }

    fn mentions_of_class(&self, declaration: &Declaration) -> Result<Vec<Mention>> {
        let class = Class::of(declaration);
        let namesakes = Namesakes::of(self.snapshot, declaration, &class);
        let is_private = declaration.flags().contains(Flags::PRIVATE);
        let search = Search { words: Words::any_of([class.name.as_str()]), in_resources: Words::default() };
        self.search_outside_java(&search, |file| {
            let hits = match file.language {
                Language::Resource => in_text_and_name(file, |resource| resource.class(&class)),
                _ if is_private => Vec::new(),
                language => Code::new(file.document.text.as_str(), language).class(&class),
            };
            namesakes.narrow(&file.path, hits)
        })
    }

    fn mentions_of_member(&self, declaration: &Declaration, owner: &Declaration) -> Result<Vec<Mention>> {
        let spellings = names::spellings(declaration);
        let classes = self.with_subclasses(owner);
        let namesakes = Namesakes::of(self.snapshot, owner, &classes[0]);
        let words = Words::any_of(spellings.iter().map(|spelling| spelling.word.as_str()));
        let in_resources = Words::any_of(simple_names(&classes).chain([CLICK_ATTRIBUTE]));
        let search = Search { words, in_resources };
        let member = Member {
            navigator: self,
            declaration,
            spellings: &spellings,
            classes: &classes,
            is_distinctive: OnceLock::new(),
        };
        self.search_outside_java(&search, |file| {
            let text = file.document.text.as_str();
            let is_build_script = [".gradle", ".gradle.kts", ".sbt"].iter().any(|end| file.path.ends_with(end));
            let hits = match file.language {
                Language::Resource => Resource::new(text).member(&spellings, &classes),
                language => member.in_code(&Code::new(text, language), is_build_script),
            };
            namesakes.narrow(&file.path, hits)
        })
    }

    /// `class`, and then the workspace's classes that are spelled as its subtypes.
    fn with_subclasses(&self, class: &Declaration) -> Vec<Class> {
        let mut classes = vec![Class::of(class)];
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(upper) = classes.get(next) {
            for (file, subtype) in self.snapshot.index().extending(Name::of(&upper.name).term()) {
                if classes.len() >= MAX_CLASSES {
                    return classes;
                }
                if !seen.insert((file.key(), subtype)) {
                    continue;
                }
                let outline = file.outline();
                for (id, symbol) in outline.iter() {
                    if symbol.kind.is_type() && outline.name(symbol.name).term() == subtype {
                        classes.push(Class::in_outline(&outline, id, true));
                    }
                }
            }
            next += 1;
        }
        classes
    }

    fn search_outside_java(
        &self,
        search: &Search,
        find: impl Fn(&OtherDocument) -> Vec<Hit> + Sync,
    ) -> Result<Vec<Mention>> {
        let files = self.snapshot.search_other_files(search)?;
        let mentions = map_in_parallel(&files, |file| {
            self.snapshot.check()?;
            Ok(self.mentions_in(file, find(file)))
        })?;
        Ok(mentions.into_iter().flatten().collect())
    }

    fn mentions_in(&self, file: &OtherDocument, mut hits: Vec<Hit>) -> Vec<Mention> {
        let span = |range: &Range<usize>| Span { start: range.start as u32, end: range.end as u32 };
        hits.sort_by_key(|hit| (!hit.is_file_name, hit.name.start));
        hits.dedup_by_key(|hit| (hit.is_file_name, hit.name.start));
        let places = hits.iter().map(|hit| if hit.is_file_name { Span::default() } else { span(&hit.name) });
        let mut mentions = Vec::new();
        for (hit, location) in hits.iter().zip(self.locations(&file.document, places)) {
            mentions.push(Mention {
                location,
                document: file.document.clone(),
                span: span(&hit.name),
                qualified: span(&hit.qualified),
                language: file.language,
                is_certain: hit.is_certain,
                is_file_name: hit.is_file_name,
                uses: hit.uses,
            });
        }
        mentions
    }
}

fn simple_names(classes: &[Class]) -> impl Iterator<Item = &str> {
    classes.iter().map(|class| class.name.as_str())
}

fn in_text_and_name(file: &OtherDocument, find: impl Fn(&Resource) -> Vec<Hit>) -> Vec<Hit> {
    let mut hits = find(&Resource::new(file.document.text.as_str()));
    if let Some(name) = service_name(&file.path) {
        let in_name = find(&Resource::new(name)).into_iter().filter(|hit| hit.qualified.start == 0);
        hits.extend(in_name.map(|hit| Hit { is_file_name: true, ..hit }));
    }
    hits
}
