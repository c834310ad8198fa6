//! Chooses what to rename or move, and its new name.

use std::fmt;

use fastrand::Rng;
use thermos_index::Role;
use thermos_resolve::{LocalKind, Occurrence, Target};
use thermos_syntax::Position;

use super::sources::{NameAt, Source, Sources};

/// A borrowed name is written at most so many lines away.
const NEAR_LINES: u32 = 40;

/// Each with its share of a hundred trials.
const KINDS: [(Kind, usize); 7] = [
    (Kind::Variable, 20),
    (Kind::TypeParameter, 8),
    (Kind::Field, 22),
    (Kind::Method, 26),
    (Kind::Class, 12),
    (Kind::Move, 10),
    (Kind::Package, 2),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Variable,
    TypeParameter,
    Field,
    Method,
    Class,
    Move,
    Package,
}

impl Kind {
    pub(super) fn of(occurrence: &Occurrence) -> Option<Self> {
        match &occurrence.target {
            _ if occurrence.role == Some(Role::Doc) => None,
            Target::Local { kind: LocalKind::TypeParameter, .. } => Some(Self::TypeParameter),
            Target::Local { .. } => Some(Self::Variable),
            Target::Symbol(it) if it.declared().kind.is_field() => Some(Self::Field),
            Target::Symbol(it) if it.declared().kind == thermos_index::SymbolKind::Method => Some(Self::Method),
            Target::Symbol(it) if it.declared().kind.is_type() => Some(Self::Class),
            _ => None,
        }
    }

    /// No other file can name it.
    pub(super) fn is_local(self) -> bool {
        matches!(self, Self::Variable | Self::TypeParameter)
    }

    /// Whether the names of the two can hide each other (JLS 6.4).
    fn competes_with(self, other: Self) -> bool {
        let is_variable = |kind| matches!(kind, Self::Variable | Self::Field);
        let is_type = |kind| matches!(kind, Self::TypeParameter | Self::Class);
        self == other || (is_variable(self) && is_variable(other)) || (is_type(self) && is_type(other))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Variable => "variables",
            Self::TypeParameter => "type variables",
            Self::Field => "fields",
            Self::Method => "methods",
            Self::Class => "classes",
            Self::Move => "moves",
            Self::Package => "packages",
        })
    }
}

pub(super) struct Trial<'s> {
    pub(super) kind: Kind,
    pub(super) file: &'s Source,
    pub(super) position: Position,
    pub(super) old_name: String,
    pub(super) new_name: String,
}

impl<'s> Trial<'s> {
    /// A kind that the corpus has too little of is drawn again.
    pub(super) fn choose(sources: &'s Sources, random: &mut Rng) -> Self {
        let kinds: Vec<_> = KINDS.iter().flat_map(|(kind, share)| std::iter::repeat_n(*kind, *share)).collect();
        loop {
            let kind = kinds[random.usize(..kinds.len())];
            for _ in 0..50 {
                let file = &sources.files[random.usize(..sources.files.len())];
                let trial = match kind {
                    Kind::Package => Self::of_package(file),
                    Kind::Move => Self::of_move(file, sources, random),
                    _ => Self::of_rename(file, kind, random),
                };
                if let Some(trial) = trial {
                    return trial;
                }
            }
        }
    }

    fn of_rename(file: &'s Source, kind: Kind, random: &mut Rng) -> Option<Self> {
        let declarations: Vec<_> = file.names.iter().filter(|it| it.is_declaration && it.kind == kind).collect();
        let chosen = random.choice(declarations)?;
        // One borrowed name in five may be of any kind, as a variable can obscure a class.
        let takes_any = random.usize(..5) == 0;
        let is_near = |it: &&NameAt| {
            it.position.line.abs_diff(chosen.position.line) < NEAR_LINES
                && it.text != chosen.text
                && (takes_any || kind.competes_with(it.kind))
        };
        let near: Vec<_> = file.names.iter().filter(is_near).collect();
        let new_name = match random.choice(near) {
            Some(other) if random.bool() => other.text.clone(),
            _ => format!("{}Renamed", chosen.text),
        };
        Some(Self { kind, file, position: chosen.position, old_name: chosen.text.clone(), new_name })
    }

    /// To a new package, or to one that has classes.
    fn of_move(file: &'s Source, sources: &Sources, random: &mut Rng) -> Option<Self> {
        let stem = file.path.file_stem()?;
        let class = file.names.iter().find(|it| it.is_declaration && it.kind == Kind::Class && stem == &*it.text)?;
        let other = &random.choice(&sources.files)?.package;
        let package = if *other != file.package && !other.is_empty() && random.bool() { other } else { "moved.here" };
        let new_name = format!("{package}.{}", class.text);
        Some(Self { kind: Kind::Move, file, position: class.position, old_name: class.text.clone(), new_name })
    }

    fn of_package(file: &'s Source) -> Option<Self> {
        let old_name = file.package.clone();
        let new_name = format!("{old_name}renamed");
        Some(Self { kind: Kind::Package, file, position: file.package_position?, old_name, new_name })
    }
}

impl fmt::Display for Trial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let file = self.file.path.file_name().unwrap_or_default().display();
        let Position { line, column } = self.position;
        write!(f, "{file}:{}:{}: `{}` to `{}`", line + 1, column + 1, self.old_name, self.new_name)
    }
}
