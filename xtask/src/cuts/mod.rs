//! `cargo xtask cuts`: statements cut short at every token, against what the names on other lines meant before.

mod cut;
mod loss;
mod tally;

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Result, ensure};
use cut::Cut;
use loss::Loss;
use tally::Tally;
use thermos_index::File;
use thermos_resolve::{Occurrence, Target};
use thermos_syntax::{Columns, Kind, Lines, Node, Span};
use thermos_workspace::{Buffers, Cancel, Document, Snapshot, Text, Workspace, map_in_parallel};

use crate::accuracy::Corpus;

const MIN_KEPT: f64 = 0.999;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// As for `accuracy`
    #[arg(default_values = ["commons-lang", "one.util:streamex:0.8.3"])]
    corpora: Vec<String>,
    /// How many statements to sample in each corpus
    #[arg(long, default_value_t = 300)]
    statements: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many examples to list of each kind of loss
    #[arg(long, default_value_t = 3)]
    show: usize,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let mut failed = Vec::new();
    for name in &arguments.corpora {
        let (workspace, _cache) = Corpus::prepare(name)?.open()?;
        let tally = measure(&workspace, arguments.statements, arguments.seed)?;
        ensure!(tally.total().in_file.names > 0, "the cuts in {name} left no name to compare");
        tally.print(name, arguments.show);
        if tally.total().in_file.share() < MIN_KEPT {
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "under {MIN_KEPT} of the names on other lines kept their target: {failed:?}");
    Ok(())
}

fn measure(workspace: &Workspace, statements: usize, seed: u64) -> Result<Tally> {
    let tallies = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
        map_in_parallel(&sample(snapshot, statements, seed)?, |sample| cut_file(snapshot, sample))
    })?;
    let mut total = Tally::default();
    for tally in tallies {
        total.add(tally);
    }
    Ok(total)
}

/// Some statements of a file, by their position in [`cut::statements`].
struct Sample<'s> {
    file: File<'s>,
    statements: Vec<usize>,
}

/// Each statement of the workspace has the same chance.
fn sample<'s>(snapshot: &'s Snapshot, count: usize, seed: u64) -> thermos_workspace::Result<Vec<Sample<'s>>> {
    let mut files: Vec<_> = snapshot.index().files().collect();
    files.sort_by_key(|file| file.path());
    let mut all = Vec::new();
    for (position, file) in files.iter().enumerate() {
        let statements = cut::statements(snapshot.document(*file)?.text.tree()).len();
        all.extend((0..statements).map(|statement| (position, statement)));
    }
    fastrand::Rng::with_seed(seed).shuffle(&mut all);
    all.truncate(count);

    let mut by_file = BTreeMap::<usize, Vec<usize>>::new();
    for (position, statement) in all {
        by_file.entry(position).or_default().push(statement);
    }
    Ok(by_file.into_iter().map(|(position, statements)| Sample { file: files[position], statements }).collect())
}

fn cut_file(snapshot: &Snapshot, sample: &Sample) -> thermos_workspace::Result<Tally> {
    let document = snapshot.document(sample.file)?;
    let text = document.text.as_str();
    let tokens = thermos_syntax::token_spans(text);
    let mut names = occurrences(snapshot, &document);
    // Names in documentation would only dilute the losses.
    let is_identifier =
        |span: Span| tokens.binary_search(&span).is_ok() && thermos_syntax::is_identifier(span.of(text));
    names.retain(|name| is_identifier(name.span) && !matches!(name.target, Target::Unresolved));

    let whole = WholeFile { snapshot, path: sample.file.path(), document: &document, names };
    let statements = cut::statements(document.text.tree());
    let mut tally = Tally::default();
    for &position in &sample.statements {
        let statement = statements[position];
        tally.statements += 1;
        for cut in cut::cuts_of(statement, &tokens) {
            whole.compare(cut, member_around(statement), &mut tally);
        }
    }
    Ok(tally)
}

/// In order of position.
fn occurrences(snapshot: &Snapshot, document: &Document) -> Vec<Occurrence> {
    snapshot.resolve(document, |resolver, source| resolver.model(source).occurrences())
}

/// The outermost method, field, initializer or enum constant.
fn member_around(statement: Node) -> Span {
    let is_member = |node: &Node| !matches!(node.kind(), Kind::Unit | Kind::Class(_) | Kind::Body);
    statement.ancestors().filter(is_member).last().unwrap_or(statement).span()
}

/// A file before any cut.
struct WholeFile<'a> {
    snapshot: &'a Snapshot<'a>,
    path: &'a str,
    document: &'a Document,
    /// Those in code that have a target.
    names: Vec<Occurrence>,
}

impl WholeFile<'_> {
    /// Resolves the file with one cut, as an editor's unsaved buffer.
    fn compare(&self, cut: Cut, member: Span, tally: &mut Tally) {
        let whole = &self.document.text;
        let half_typed = Document { text: Arc::new(Text::new(cut.apply(whole.as_str()))), ..self.document.clone() };
        let mut buffers = Buffers::default();
        buffers.set(half_typed.path.to_path_buf(), half_typed.text.clone());
        let now = self.snapshot.suppose(&buffers, |snapshot| occurrences(snapshot, &half_typed));

        let line = cut.line(whole.as_str());
        let mut counts = tally::Counts { cuts: 1, harmless_cuts: 1, ..Default::default() };
        let mut losses = BTreeMap::<Loss, Vec<Span>>::new();
        for name in self.names.iter().filter(|name| !line.touches(name.span.start)) {
            if self.is_declared_in(cut.deleted, &name.target) {
                counts.exempt += 1;
                continue;
            }
            let from_here = &now[now.partition_point(|other| other.span < name.span)..];
            let mut here = from_here.iter().take_while(|other| other.span == name.span);
            let is_kept = here.any(|other| other.target.is(&name.target));
            counts.in_file.count(is_kept);
            if member.touches(name.span.start) {
                counts.in_member.count(is_kept);
            }
            if !is_kept {
                counts.harmless_cuts = 0;
                let loss = Loss::of(name.span, cut, whole.tree(), half_typed.text.tree());
                losses.entry(loss).or_default().push(name.span);
            }
        }
        tally.shapes.entry(cut.shape).or_default().add(counts);
        for (loss, names) in losses {
            tally.losses.entry(loss).or_default().count(names.len(), self.example(cut, names[0]));
        }
    }

    fn is_declared_in(&self, deleted: Span, target: &Target) -> bool {
        let offset = match target {
            Target::Local { offset, .. } => *offset,
            Target::Symbol(declaration) if declaration.origin == self.document.origin => declaration.declared().offset,
            _ => return false,
        };
        (deleted.start..deleted.end).contains(&offset)
    }

    fn example(&self, cut: Cut, name: Span) -> String {
        let text = self.document.text.as_str();
        let mut lines = Lines::new(text, Columns::Utf8);
        let typed = Span { start: cut.line(text).start, end: cut.deleted.start }.of(text).trim();
        let cut_line = lines.position(cut.deleted.start).line + 1;
        let name_line = lines.position(name.start).line + 1;
        format!("{}:{cut_line}: `{typed}` costs `{}` on line {name_line}", self.path, name.of(text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools;

    #[test]
    fn a_cut_costs_other_statements_only_what_depends_on_it() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path().join("workspace");
        tools::write(&root.join("Sample.java"), include_str!("Sample.java")).unwrap();
        let mut options = thermos_workspace::Options::new(thermos_workspace::cache_at(folder.path().join("cache")));
        options.finds_jdk = false;

        let tally = measure(&Workspace::open(&root, options).unwrap(), 12, 1).unwrap();
        tally.print("Sample.java", 20);
        assert_eq!(tally.shapes.len(), 3);
        assert_eq!(tally.losses.keys().collect::<Vec<_>>(), [&Loss::Dependent]);
        assert!(tally.total().in_file.share() > 0.99);
    }
}
