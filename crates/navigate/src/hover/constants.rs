//! `{@value}`: works out the value of a constant from its initializer (JLS 15.29).

use thermos_index::SymbolKind;
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Kind, Node, Span};
use thermos_workspace::{Document, Result};

use super::documented::Documented;
use super::inline_tags::shown_reference;
use super::value::Value;
use crate::Navigator;
use crate::site::Site;

/// How many names one hover resolves for its values. Broken constants can refer to each other.
const MAX_NAMES: u32 = 100;

pub(super) struct Constants<'a> {
    navigator: &'a Navigator<'a>,
    names: u32,
}

impl<'a> Constants<'a> {
    pub(super) fn new(navigator: &'a Navigator<'a>) -> Self {
        Self { navigator, names: 0 }
    }

    /// The value; if that cannot be worked out, the initializer as it is written; failing that, the field's name.
    pub(super) fn shown(&mut self, documented: &Documented, reference: &str, format: &str) -> Result<String> {
        let referenced = match documented.offset_of(reference) {
            Some(offset) => self.site_named_at(&documented.site.document, offset)?,
            None => None,
        };
        let site = match &referenced {
            Some(site) => site,
            None if reference.is_empty() => &documented.site,
            None => return Ok(shown_reference(reference)),
        };
        Ok(match (self.value_at(site)?, final_field(site)) {
            (Some(value), _) => value.formatted(format).unwrap_or_else(|| value.to_string()),
            (None, Some(field)) => field.initializer.text().into_owned(),
            (None, None) => site.declaration.name().into(),
        })
    }

    fn site_named_at(&mut self, document: &Document, offset: u32) -> Result<Option<Site>> {
        self.names += 1;
        if self.names > MAX_NAMES {
            return Ok(None);
        }
        let selection = self.navigator.at_offset(document.clone(), offset);
        let Some(declaration) = selection.declarations().next() else { return Ok(None) };
        self.navigator.site(declaration, &selection)
    }

    fn value_at(&mut self, site: &Site) -> Result<Option<Value>> {
        let Some(field) = final_field(site) else { return Ok(None) };
        Ok(self.evaluate(&site.document, field.initializer)?.and_then(|value| converted(value, field.ty)))
    }

    fn evaluate(&mut self, document: &Document, node: Node) -> Result<Option<Value>> {
        thermos_syntax::with_stack(|| match node.view() {
            View::Literal(literal) => Ok(Value::of_literal(literal, &node.text())),
            View::Parenthesized(parenthesized) => self.evaluate(document, parenthesized.inner()),
            View::Cast(cast) => {
                Ok(self.evaluate(document, cast.value())?.and_then(|value| converted(value, cast.ty())))
            }
            View::Unary(unary) => {
                let operator = Span { start: node.span().start, end: unary.operand().span().start };
                let operand = self.evaluate(document, unary.operand())?;
                Ok(operand.and_then(|value| value.unary(operator.of(document.text.as_str()).trim())))
            }
            View::Binary(binary) => self.binary(document, binary),
            View::Name | View::Select(_) => match self.site_named_at(document, node.simple_name().span().start)? {
                Some(site) => self.value_at(&site),
                None => Ok(None),
            },
            _ => Ok(None),
        })
    }

    fn binary(&mut self, document: &Document, binary: ast::Binary) -> Result<Option<Value>> {
        let mut operands = binary.operands();
        let Some(mut previous) = operands.next() else { return Ok(None) };
        let mut result = self.evaluate(document, previous)?;
        for operand in operands {
            let Some(left) = result else { return Ok(None) };
            let operator = Span { start: previous.span().end, end: operand.span().start };
            let right = self.evaluate(document, operand)?;
            result = right.and_then(|right| left.binary(operator.of(document.text.as_str()).trim(), right));
            previous = operand;
        }
        Ok(result)
    }
}

struct FinalField<'t> {
    ty: Node<'t>,
    initializer: Node<'t>,
}

fn final_field(site: &Site) -> Option<FinalField<'_>> {
    let declared = site.declaration.declared();
    if declared.kind != SymbolKind::Field || !site.declaration.flags().contains(Flags::FINAL) {
        return None;
    }
    let variables = site.document.text.tree().path_to(declared.offset).filter_map(ast::Variables::cast).last()?;
    let declarator = variables.declarators().find(|it| it.name().span().start == declared.offset)?;
    Some(FinalField { ty: variables.ty(), initializer: declarator.initializer()? })
}

fn converted(value: Value, ty: Node) -> Option<Value> {
    match ty.kind() {
        Kind::Primitive(primitive) => value.cast(primitive),
        _ => matches!(value, Value::String(_)).then_some(value),
    }
}
