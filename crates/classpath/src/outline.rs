//! Class files to outlines: one for each top-level class, with its member classes inside.

use thermos_index::{Outline, OutlineBuilder, Symbol, SymbolId, SymbolKind};
use thermos_syntax::{Flags, Import, ImportKind, Signature, TypeRef};

use crate::classfile::{ClassFile, Declared, Member, Module, access};
use crate::descriptor::Descriptors;

const MAX_NESTING: u32 = 100;

/// The outlines of the top-level classes among `files`, each with the path of its source relative to a source root.
/// A class's member classes must be among `files` too.
pub(crate) fn outlines(files: &[ClassFile]) -> Vec<(String, Outline)> {
    let mut outlines = Vec::new();
    for file in files {
        let is_top_level = file.nesting_of(&file.name).is_none();
        if is_top_level && !file.declared.has(access::SYNTHETIC) {
            outlines.push(top_level_outline(files, file));
        }
    }
    outlines
}

fn top_level_outline(files: &[ClassFile], file: &ClassFile) -> (String, Outline) {
    let (folder, name) = file.name.rsplit_once('/').unwrap_or(("", &file.name));
    let mut builder = OutlineBuilder::new(&folder.replace('/', "."));
    match &file.module {
        Some(module) => add_module(&mut builder, module),
        None => add_class(&mut builder, files, file, name, None, 0),
    }
    let source = file.source_file.as_deref().map_or(format!("{name}.java"), str::to_owned);
    let path = if folder.is_empty() { source } else { format!("{folder}/{source}") };
    (path, builder.finish())
}

fn push(
    builder: &mut OutlineBuilder,
    kind: SymbolKind,
    name: &str,
    flags: Flags,
    parent: Option<SymbolId>,
) -> SymbolId {
    let name = builder.name(name);
    builder.push(Symbol { name, kind, implicit: false, flags: flags.bits(), parent, offset: 0, span: 0..0 })
}

fn add_module(builder: &mut OutlineBuilder, module: &Module) {
    push(builder, SymbolKind::Module, &module.name, Flags::empty(), None);
    for package in &module.exports {
        Import::append(builder, ImportKind::OnDemand, &package.replace('/', "."));
    }
    for required in &module.transitive {
        Import::append(builder, ImportKind::Module, required);
    }
}

fn add_class(
    builder: &mut OutlineBuilder,
    files: &[ClassFile],
    file: &ClassFile,
    name: &str,
    parent: Option<SymbolId>,
    depth: u32,
) {
    // A nested class's own flags lack `private`, `protected` and `static`.
    let access = file.nesting_of(&file.name).map_or(file.declared.access, |nested| nested.access);
    let declared = Declared { access, signature: None, ..file.declared };
    let kind = class_kind(&declared, file.is_record);
    let mut class_flags = flags(&declared);
    class_flags.set(Flags::SEALED, file.is_sealed && kind != SymbolKind::Enum);
    let symbol = push(builder, kind, name, class_flags, parent);
    class_signature(builder, file, kind).append_to(builder);

    let is_inner = parent.is_some() && !class_flags.contains(Flags::STATIC);
    let class = Class { file, name, symbol, kind, is_inner };
    for field in &file.fields {
        add_field(builder, &class, field);
    }
    for method in &file.methods {
        add_method(builder, &class, method);
    }
    if depth >= MAX_NESTING {
        return;
    }
    for member in files {
        if member.name.len() > file.name.len()
            && let Some(nested) = member.nesting_of(&member.name)
            && let Some((outer, simple_name)) = &nested.member_of
            && *outer == file.name
            && !member.declared.has(access::SYNTHETIC)
        {
            add_class(builder, files, member, simple_name, Some(symbol), depth + 1);
        }
    }
}

fn class_kind(declared: &Declared, is_record: bool) -> SymbolKind {
    if declared.has(access::ANNOTATION) {
        SymbolKind::Annotation
    } else if declared.has(access::INTERFACE) {
        SymbolKind::Interface
    } else if declared.has(access::ENUM) {
        SymbolKind::Enum
    } else if is_record {
        SymbolKind::Record
    } else {
        SymbolKind::Class
    }
}

/// The class whose members are being added.
struct Class<'a> {
    file: &'a ClassFile<'a>,
    name: &'a str,
    symbol: SymbolId,
    kind: SymbolKind,
    is_inner: bool,
}

/// Private fields are left out, but for a record's components.
fn add_field(builder: &mut OutlineBuilder, class: &Class, field: &Member) {
    let declared = &field.declared;
    let is_component = class.file.is_record && !declared.has(access::STATIC);
    if declared.has(access::SYNTHETIC) || (declared.has(access::PRIVATE) && !is_component) {
        return;
    }
    let mut flags = flags(declared);
    flags.set(Flags::CONSTANT, field.is_constant);
    flags.set(Flags::COMPONENT, is_component);
    let kind = if declared.has(access::ENUM) { SymbolKind::EnumConstant } else { SymbolKind::Field };
    push(builder, kind, &field.name, flags, Some(class.symbol));
    member_signature(builder, class.file, field, false).append_to(builder);
}

fn add_method(builder: &mut OutlineBuilder, class: &Class, method: &Member) {
    let declared = &method.declared;
    if declared.has(access::SYNTHETIC) || declared.has(access::PRIVATE) || method.name == "<clinit>" {
        return;
    }
    let mut flags = flags(declared);
    let is_default = class.kind == SymbolKind::Interface && !flags.intersects(Flags::ABSTRACT | Flags::STATIC);
    flags.set(Flags::VARARGS, declared.has(access::VARARGS));
    flags.set(Flags::DEFAULT, is_default);
    let is_constructor = method.name == "<init>";
    if is_constructor {
        push(builder, SymbolKind::Constructor, class.name, flags, Some(class.symbol));
    } else {
        push(builder, SymbolKind::Method, &method.name, flags, Some(class.symbol));
    }
    member_signature(builder, class.file, method, is_constructor && class.is_inner).append_to(builder);
}

/// Leaves out the supertypes that the language implies.
fn class_signature(builder: &mut OutlineBuilder, file: &ClassFile, kind: SymbolKind) -> Signature {
    let mut descriptors = Descriptors { builder, class: file };
    let generic = file.declared.signature.as_deref().and_then(|text| descriptors.class_signature(text));
    let mut signature = generic.unwrap_or_else(|| Signature {
        result: file.superclass.as_deref().map(|name| descriptors.class_named(name)).unwrap_or_default(),
        others: file.interfaces.iter().map(|name| descriptors.class_named(name)).collect(),
        ..Signature::default()
    });
    if kind != SymbolKind::Class || file.superclass.as_deref() == Some("java/lang/Object") {
        signature.result = TypeRef::Missing;
    }
    if kind == SymbolKind::Annotation {
        signature.others.clear();
    }
    signature
}

/// With `takes_outer`, the descriptor starts with the enclosing instance, which the source does not declare.
fn member_signature(builder: &mut OutlineBuilder, file: &ClassFile, member: &Member, takes_outer: bool) -> Signature {
    let mut descriptors = Descriptors { builder, class: file };
    let generic = member.declared.signature.as_deref().and_then(|text| descriptors.member_signature(text));
    let mut signature = generic.unwrap_or_else(|| {
        let mut plain = descriptors.member_signature(&member.descriptor).unwrap_or_default();
        if takes_outer && !plain.parameters.is_empty() {
            plain.parameters.remove(0);
        }
        plain
    });
    if signature.others.is_empty() {
        signature.others = member.exceptions.iter().map(|name| descriptors.class_named(name)).collect();
    }
    // The names of parameters that the compiler added come first.
    if let Some(added) = member.parameter_names.len().checked_sub(signature.parameters.len()) {
        let names = &member.parameter_names[added..];
        if names.iter().all(|name| thermos_syntax::is_identifier(name)) {
            signature.parameter_names = names.iter().map(|name| builder.name(name)).collect();
        }
    }
    signature
}

fn flags(declared: &Declared) -> Flags {
    let pairs = [
        (access::PUBLIC, Flags::PUBLIC),
        (access::PROTECTED, Flags::PROTECTED),
        (access::PRIVATE, Flags::PRIVATE),
        (access::STATIC, Flags::STATIC),
        (access::FINAL, Flags::FINAL),
        (access::ABSTRACT, Flags::ABSTRACT),
    ];
    let mut flags = Flags::empty();
    for (access, flag) in pairs {
        flags.set(flag, declared.has(access));
    }
    flags.set(Flags::DEPRECATED, declared.is_deprecated);
    flags
}
