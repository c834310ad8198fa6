//! The edits outside Java: a class's whole qualified name in a resource, and the name of its service file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use thermos_resolve::Declaration;
use thermos_syntax::Span;
use thermos_workspace::{Result, Text};

use super::Draft;
use super::affected::{Replacement, put_in_order, with_replacements};
use crate::outside::Mention;
use crate::{Location, Navigator};

/// A file other than Java that a rename changes.
#[derive(Default)]
pub(super) struct OtherFile {
    /// `None` unless it is edited.
    pub(super) text: Option<Arc<Text>>,
    /// In order.
    pub(super) replacements: Vec<Replacement>,
    pub(super) new_path: Option<PathBuf>,
    /// The places that are taken care of.
    pub(super) settled: Vec<Location>,
}

impl Navigator<'_> {
    pub(super) fn edit_resources(&self, draft: &mut Draft) -> Result<()> {
        let mut in_names = BTreeMap::<Arc<Path>, Vec<Replacement>>::new();
        for class in self.changed_declarations(draft).iter().filter(|it| it.declared().kind.is_type()) {
            for mention in self.mentions_outside_java(class)?.into_iter().filter(|mention| mention.is_certain) {
                let replacements = replacements_for(&mention, class, draft);
                let path = mention.document.path;
                let file = draft.other_files.entry(path.to_path_buf()).or_default();
                file.settled.push(mention.location);
                if mention.is_file_name {
                    in_names.entry(path).or_default().extend(replacements);
                } else {
                    file.text = Some(mention.document.text);
                    file.replacements.extend(replacements);
                }
            }
        }
        for (path, mut replacements) in in_names {
            put_in_order(&mut replacements);
            let name = with_replacements(&path.file_name().unwrap_or_default().to_string_lossy(), &replacements);
            draft.other_files.entry(path.to_path_buf()).or_default().new_path = Some(path.with_file_name(name));
        }
        for file in draft.other_files.values_mut() {
            put_in_order(&mut file.replacements);
        }
        Ok(())
    }
}

fn replacements_for(mention: &Mention, class: &Declaration, draft: &Draft) -> Vec<Replacement> {
    let mut replacements = Vec::new();
    if class.is_top_level() && draft.file(class.origin).is_some_and(|file| file.new_package.is_some()) {
        let package = draft.package_afterwards(class);
        let text = if package.is_empty() { String::new() } else { format!("{package}.") };
        replacements.push(Replacement { span: Span { start: mention.qualified.start, end: mention.span.start }, text });
    }
    let name = draft.name_afterwards(class);
    if name != class.name() {
        replacements.push(Replacement { span: mention.span, text: name.to_owned() });
    }
    replacements
}
