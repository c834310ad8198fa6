//! Class files to outlines: one for each top-level class, with its member classes inside.

use thermos_index::{Outline, OutlineBuilder, Symbol, SymbolId, SymbolKind};
use thermos_syntax::{Flags, Import, ImportKind, Signature, TypeRef};

use crate::classfile::{ClassFile, Declared, Member, Module, access};
use crate::descriptor::Descriptors;

const MAX_NESTING: u32 = 100;

/// The outlines of the top-level classes among `files`, each with the path of its source relative to a source root.
/// A class's member classes must be among `files` too.
pub(crate) fn outlines(files: &[ClassFile]) -> Vec<(String, Outline)> {
    let is_top_level =
        |file: &&ClassFile| file.nesting_of(&file.name).is_none() && file.declared.access & access::SYNTHETIC == 0;
    let outline = |file: &ClassFile| {
        let (folder, name) = file.name.rsplit_once('/').unwrap_or(("", &file.name));
        let mut builder = OutlineBuilder::new(&folder.replace('/', "."));
        match &file.module {
            Some(module) => add_module(&mut builder, module),
            None => add_class(&mut builder, files, file, name, None, 0),
        }
        let source = file.source_file.as_deref().map_or(format!("{name}.java"), str::to_owned);
        (if folder.is_empty() { source } else { format!("{folder}/{source}") }, builder.finish())
    };
    files.iter().filter(is_top_level).map(outline).collect()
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
    module.exports.iter().for_each(|package| Import::append(builder, ImportKind::OnDemand, &package.replace('/', ".")));
    module.transitive.iter().for_each(|module| Import::append(builder, ImportKind::Module, module));
}

fn add_class(
    builder: &mut OutlineBuilder,
    files: &[ClassFile],
    file: &ClassFile,
    name: &str,
    parent: Option<SymbolId>,
    depth: u32,
) {
    let access = file.nesting_of(&file.name).map_or(file.declared.access, |nested| nested.access);
    let kind = match access {
        _ if access & access::ANNOTATION != 0 => SymbolKind::Annotation,
        _ if access & access::INTERFACE != 0 => SymbolKind::Interface,
        _ if access & access::ENUM != 0 => SymbolKind::Enum,
        _ if file.is_record => SymbolKind::Record,
        _ => SymbolKind::Class,
    };
    let mut class_flags = flags(&Declared { access, signature: None, ..file.declared });
    class_flags.set(Flags::SEALED, file.is_sealed && kind != SymbolKind::Enum);
    let symbol = push(builder, kind, name, class_flags, parent);
    class_signature(builder, file, kind).append_to(builder);

    let is_written = |member: &&Member| member.declared.access & access::SYNTHETIC == 0;
    for field in file.fields.iter().filter(is_written) {
        let mut flags = flags(&field.declared);
        flags.set(Flags::CONSTANT, field.is_constant);
        flags.set(Flags::COMPONENT, file.is_record && !flags.contains(Flags::STATIC));
        if !flags.contains(Flags::PRIVATE) || flags.contains(Flags::COMPONENT) {
            let kind =
                if field.declared.access & access::ENUM != 0 { SymbolKind::EnumConstant } else { SymbolKind::Field };
            push(builder, kind, &field.name, flags, Some(symbol));
            member_signature(builder, file, field, false).append_to(builder);
        }
    }
    let is_inner = parent.is_some() && !class_flags.contains(Flags::STATIC);
    for method in file.methods.iter().filter(is_written) {
        let (mut flags, is_constructor) = (flags(&method.declared), method.name == "<init>");
        flags.set(Flags::VARARGS, method.declared.access & access::VARARGS != 0);
        flags.set(Flags::DEFAULT, kind == SymbolKind::Interface && !flags.intersects(Flags::ABSTRACT | Flags::STATIC));
        if !flags.contains(Flags::PRIVATE) && method.name != "<clinit>" {
            let (kind, name) =
                if is_constructor { (SymbolKind::Constructor, name) } else { (SymbolKind::Method, &*method.name) };
            push(builder, kind, name, flags, Some(symbol));
            member_signature(builder, file, method, is_constructor && is_inner).append_to(builder);
        }
    }
    for member in files.iter().filter(|each| each.name.len() > file.name.len() && depth < MAX_NESTING) {
        if let Some((outer, name)) = member.nesting_of(&member.name).and_then(|nested| nested.member_of.as_ref())
            && *outer == file.name
            && member.declared.access & access::SYNTHETIC == 0
        {
            add_class(builder, files, member, name, Some(symbol), depth + 1);
        }
    }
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
        plain.parameters.drain(..usize::from(takes_outer).min(plain.parameters.len()));
        plain
    });
    if signature.others.is_empty() {
        signature.others = member.exceptions.iter().map(|name| descriptors.class_named(name)).collect();
    }
    let names = member
        .parameter_names
        .len()
        .checked_sub(signature.parameters.len())
        .map(|extra| &member.parameter_names[extra..]);
    let usable = names.filter(|names| names.iter().all(|name| thermos_syntax::is_identifier(name)));
    signature.parameter_names = usable.unwrap_or_default().iter().map(|name| builder.name(name)).collect();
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
    let set = pairs.into_iter().filter(|(bit, _)| declared.access & bit != 0).map(|(_, flag)| flag);
    set.chain(declared.is_deprecated.then_some(Flags::DEPRECATED)).collect()
}
