//! Semantic tokens, in the protocol's standard types and modifiers.

use lsp_types::{
    SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions, SemanticTokensParams, SemanticTokensResult,
};
use thermos_navigate::{Position, Range, SymbolKind, Token, TokenKind};
use thermos_syntax::Flags;

use super::Context;
use crate::failure::Result;

/// A token's type is sent as its index here.
static TYPES: [(Type, &[TokenKind]); 11] = [
    (Type::NAMESPACE, &[TokenKind::Symbol(SymbolKind::Module)]),
    (Type::CLASS, &[TokenKind::Symbol(SymbolKind::Class), TokenKind::Symbol(SymbolKind::Record)]),
    (Type::INTERFACE, &[TokenKind::Symbol(SymbolKind::Interface)]),
    (Type::ENUM, &[TokenKind::Symbol(SymbolKind::Enum)]),
    (Type::DECORATOR, &[TokenKind::Symbol(SymbolKind::Annotation)]),
    (Type::TYPE_PARAMETER, &[TokenKind::TypeParameter]),
    (Type::METHOD, &[TokenKind::Symbol(SymbolKind::Method)]),
    (Type::PROPERTY, &[TokenKind::Symbol(SymbolKind::Field)]),
    (Type::ENUM_MEMBER, &[TokenKind::Symbol(SymbolKind::EnumConstant)]),
    (Type::VARIABLE, &[TokenKind::Variable]),
    (Type::PARAMETER, &[TokenKind::Parameter]),
];

type AppliesTo = fn(&Token) -> bool;

/// A modifier is sent as the bit with its index here.
static MODIFIERS: [(Modifier, AppliesTo); 7] = [
    (Modifier::DECLARATION, |token| token.is_declaration),
    (Modifier::STATIC, |token| token.flags.contains(Flags::STATIC)),
    (Modifier::READONLY, is_final_field),
    (Modifier::ABSTRACT, |token| token.flags.contains(Flags::ABSTRACT)),
    (Modifier::DEPRECATED, |token| token.flags.contains(Flags::DEPRECATED)),
    (Modifier::MODIFICATION, |token| token.is_written),
    (Modifier::DEFAULT_LIBRARY, |token| token.is_from_library),
];

fn is_final_field(token: &Token) -> bool {
    token.flags.contains(Flags::FINAL) && token.kind == TokenKind::Symbol(SymbolKind::Field)
}

pub(super) fn options() -> SemanticTokensOptions {
    let legend = SemanticTokensLegend {
        token_types: TYPES.iter().map(|(name, _)| name.clone()).collect(),
        token_modifiers: MODIFIERS.iter().map(|(name, _)| name.clone()).collect(),
    };
    SemanticTokensOptions { legend, full: Some(SemanticTokensFullOptions::Bool(true)), ..Default::default() }
}

pub(super) fn full(context: &Context, _: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
    let path = context.path()?;
    let mut data = Vec::new();
    let mut previous = Position::default();
    for token in context.query(|navigator| navigator.tokens(path))? {
        let Some(index) = TYPES.iter().position(|(_, kinds)| kinds.contains(&token.kind)) else { continue };
        let Range { start, end } = token.range;
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: if start.line == previous.line { start.column - previous.column } else { start.column },
            length: end.column - start.column,
            token_type: index as u32,
            token_modifiers_bitset: modifiers(&token),
        });
        previous = start;
    }
    Ok(Some(SemanticTokens { result_id: None, data }.into()))
}

fn modifiers(token: &Token) -> u32 {
    let mut bits = 0;
    for (index, (_, applies_to)) in MODIFIERS.iter().enumerate() {
        if applies_to(token) {
            bits |= 1 << index;
        }
    }
    bits
}
