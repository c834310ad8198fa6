//! Descriptors and generic signatures (JVMS 4.3, 4.7.9.1) to [`Signature`]s. The one grammar contains the other.

use thermos_index::{NameId, OutlineBuilder};
use thermos_syntax::{MAX_TYPE_DEPTH, Primitive, Signature, TypeRef};

use crate::classfile::ClassFile;

pub(crate) struct Descriptors<'a, 'b> {
    pub(crate) builder: &'b mut OutlineBuilder,
    /// Its table of nested classes says where a `$` separates names.
    pub(crate) class: &'b ClassFile<'a>,
}

impl Descriptors<'_, '_> {
    pub(crate) fn class_signature(&mut self, mut text: &str) -> Option<Signature> {
        let rest = &mut text;
        let type_parameters = self.type_parameters(rest)?;
        let result = self.ty(rest, 0)?;
        let mut others = Vec::new();
        while !rest.is_empty() {
            others.push(self.ty(rest, 0)?);
        }
        Some(Signature { type_parameters, result, others, ..Signature::default() })
    }

    /// A method's or a field's.
    pub(crate) fn member_signature(&mut self, mut text: &str) -> Option<Signature> {
        let rest = &mut text;
        let mut signature = Signature { type_parameters: self.type_parameters(rest)?, ..Signature::default() };
        if eat(rest, '(') {
            while !eat(rest, ')') {
                signature.parameters.push(self.ty(rest, 0)?);
            }
        }
        signature.result = self.ty(rest, 0)?;
        while eat(rest, '^') {
            signature.others.push(self.ty(rest, 0)?);
        }
        Some(signature)
    }

    /// The class with this internal name.
    pub(crate) fn class_named(&mut self, internal: &str) -> TypeRef {
        let mut top_level = internal;
        let mut members = Vec::new();
        while let Some(dollar) = top_level.rfind('$') {
            let (outer, simple) = match self.class.nesting_of(top_level).and_then(|nested| nested.member_of.as_ref()) {
                Some((outer, simple)) if outer.len() < top_level.len() => (&**outer, &**simple),
                // Tools that rewrite classes often drop the table.
                _ if top_level != self.class.name && looks_nested(top_level, dollar) => {
                    (&top_level[..dollar], &top_level[dollar + 1..])
                }
                _ => break,
            };
            members.push(simple);
            top_level = outer;
        }
        let (package, name) = top_level.rsplit_once('/').unwrap_or(("", top_level));
        let package = Some(self.builder.name(&package.replace('/', ".")));
        let names = std::iter::once(name).chain(members.into_iter().rev());
        TypeRef::Named { package, parts: names.map(|name| (self.builder.name(name), Vec::new())).collect() }
    }

    fn type_parameters(&mut self, rest: &mut &str) -> Option<Vec<(NameId, Vec<TypeRef>)>> {
        let mut parameters = Vec::new();
        if eat(rest, '<') {
            while !eat(rest, '>') {
                let name = self.builder.name(until(rest, &[':'])?);
                parameters.push((name, self.bounds(rest)?));
            }
        }
        Some(parameters)
    }

    /// A type parameter's bounds, each after a colon. `Object` is left out unless another bound follows it.
    fn bounds(&mut self, rest: &mut &str) -> Option<Vec<TypeRef>> {
        let mut bounds = Vec::new();
        while eat(rest, ':') {
            // The class bound is empty if the first bound is an interface.
            if rest.starts_with(':') {
                continue;
            }
            let is_implied = rest.starts_with("Ljava/lang/Object;") && !rest.starts_with("Ljava/lang/Object;:");
            let bound = self.ty(rest, 0)?;
            if !is_implied {
                bounds.push(bound);
            }
        }
        Some(bounds)
    }

    fn ty(&mut self, rest: &mut &str, depth: u32) -> Option<TypeRef> {
        if depth >= MAX_TYPE_DEPTH {
            return None;
        }
        let (tag, tail) = rest.split_at_checked(1)?;
        *rest = tail;
        Some(match tag {
            "V" => TypeRef::Void,
            "[" => self.ty(rest, depth + 1)?.array(1),
            "*" => TypeRef::Wildcard { is_super: false, bound: Box::default() },
            "+" | "-" => TypeRef::Wildcard { is_super: tag == "-", bound: Box::new(self.ty(rest, depth + 1)?) },
            "T" => {
                let name = until(rest, &[';'])?;
                eat(rest, ';');
                TypeRef::named(self.builder, None, name, Vec::new())
            }
            "L" => self.class_type(rest, depth + 1)?,
            _ => TypeRef::Primitive(Primitive::ALL["ZBSCIJFD".find(tag)?]),
        })
    }

    fn class_type(&mut self, rest: &mut &str, depth: u32) -> Option<TypeRef> {
        const ENDS: &[char] = &['<', '.', ';'];
        let TypeRef::Named { package, mut parts } = self.class_named(until(rest, ENDS)?) else { return None };
        while !eat(rest, ';') {
            if eat(rest, '.') {
                parts.push((self.builder.name(until(rest, ENDS)?), Vec::new()));
                continue;
            }
            if !eat(rest, '<') {
                return None;
            }
            while !eat(rest, '>') {
                let argument = self.ty(rest, depth)?;
                let (_, arguments) = parts.last_mut()?;
                arguments.push(argument);
            }
        }
        Some(TypeRef::Named { package, parts })
    }
}

fn looks_nested(name: &str, dollar: usize) -> bool {
    name[dollar + 1..].starts_with(char::is_uppercase) && name[..dollar].ends_with(char::is_alphanumeric)
}

fn eat(rest: &mut &str, expected: char) -> bool {
    let Some(tail) = rest.strip_prefix(expected) else { return false };
    *rest = tail;
    true
}

fn until<'a>(rest: &mut &'a str, ends: &[char]) -> Option<&'a str> {
    let (taken, tail) = rest.split_at(rest.find(ends)?);
    *rest = tail;
    Some(taken)
}
