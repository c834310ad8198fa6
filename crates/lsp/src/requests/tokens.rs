//! Semantic tokens, in the protocol's standard types and modifiers.

use serde_json::{Value, json};
use thermos_navigate::{Position, SymbolKind, Token, TokenKind};
use thermos_syntax::Flags;

use super::Request;
use crate::transport::{Reply, reply};

const TYPES: [(&str, &[TokenKind]); 11] = [
    ("namespace", &[TokenKind::Symbol(SymbolKind::Module)]),
    ("class", &[TokenKind::Symbol(SymbolKind::Class), TokenKind::Symbol(SymbolKind::Record)]),
    ("interface", &[TokenKind::Symbol(SymbolKind::Interface)]),
    ("enum", &[TokenKind::Symbol(SymbolKind::Enum)]),
    ("decorator", &[TokenKind::Symbol(SymbolKind::Annotation)]),
    ("typeParameter", &[TokenKind::TypeParameter]),
    ("method", &[TokenKind::Symbol(SymbolKind::Method)]),
    ("property", &[TokenKind::Symbol(SymbolKind::Field)]),
    ("enumMember", &[TokenKind::Symbol(SymbolKind::EnumConstant)]),
    ("variable", &[TokenKind::Variable]),
    ("parameter", &[TokenKind::Parameter]),
];

type Modifier = (&'static str, fn(&Token) -> bool);

const MODIFIERS: [Modifier; 7] = [
    ("declaration", |token| token.is_declaration),
    ("static", |token| token.flags.contains(Flags::STATIC)),
    ("readonly", |token| token.flags.contains(Flags::FINAL) && token.kind == TokenKind::Symbol(SymbolKind::Field)),
    ("abstract", |token| token.flags.contains(Flags::ABSTRACT)),
    ("deprecated", |token| token.flags.contains(Flags::DEPRECATED)),
    ("modification", |token| token.is_written),
    ("defaultLibrary", |token| token.is_from_library),
];

pub(super) fn capability() -> Value {
    json!({ "full": true, "legend": { "tokenTypes": TYPES.map(|it| it.0), "tokenModifiers": MODIFIERS.map(|it| it.0) } })
}

pub(super) fn full(request: &Request) -> Reply {
    let (path, mut data, mut previous) = (request.path()?, Vec::new(), Position::default());
    for token in request.query(|navigator| navigator.tokens(path))? {
        let Some(kind) = TYPES.iter().position(|(_, kinds)| kinds.contains(&token.kind)) else { continue };
        let (start, modifiers) =
            (token.range.start, MODIFIERS.iter().rev().fold(0, |bits, (_, has)| bits << 1 | u32::from(has(&token))));
        let column = if start.line == previous.line { start.column - previous.column } else { start.column };
        data.extend([
            start.line - previous.line,
            column,
            token.range.end.column - start.column,
            kind as u32,
            modifiers,
        ]);
        previous = start;
    }
    reply(json!({ "data": data }))
}
