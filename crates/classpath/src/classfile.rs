//! Reads the declarations in a class file (JVMS 4), and passes over its code. Any version is accepted: what this
//! needs has only ever been added to.

use std::borrow::Cow;

pub(crate) mod access {
    pub(crate) const PUBLIC: u16 = 0x0001;
    pub(crate) const PRIVATE: u16 = 0x0002;
    pub(crate) const PROTECTED: u16 = 0x0004;
    pub(crate) const STATIC: u16 = 0x0008;
    pub(crate) const FINAL: u16 = 0x0010;
    pub(crate) const TRANSITIVE: u16 = 0x0020;
    pub(crate) const VARARGS: u16 = 0x0080;
    pub(crate) const INTERFACE: u16 = 0x0200;
    pub(crate) const ABSTRACT: u16 = 0x0400;
    pub(crate) const SYNTHETIC: u16 = 0x1000;
    pub(crate) const ANNOTATION: u16 = 0x2000;
    pub(crate) const ENUM: u16 = 0x4000;
}

/// The kinds of constant (JVMS 4.4).
mod tag {
    pub(super) const UTF8: u8 = 1;
    pub(super) const INTEGER: u8 = 3;
    pub(super) const FLOAT: u8 = 4;
    pub(super) const LONG: u8 = 5;
    pub(super) const DOUBLE: u8 = 6;
    pub(super) const CLASS: u8 = 7;
    pub(super) const STRING: u8 = 8;
    pub(super) const FIELD_REF: u8 = 9;
    pub(super) const METHOD_REF: u8 = 10;
    pub(super) const INTERFACE_METHOD_REF: u8 = 11;
    pub(super) const NAME_AND_TYPE: u8 = 12;
    pub(super) const METHOD_HANDLE: u8 = 15;
    pub(super) const METHOD_TYPE: u8 = 16;
    pub(super) const DYNAMIC: u8 = 17;
    pub(super) const INVOKE_DYNAMIC: u8 = 18;
    pub(super) const MODULE: u8 = 19;
    pub(super) const PACKAGE: u8 = 20;
}

type Text<'a> = Cow<'a, str>;

#[derive(Default)]
pub(crate) struct ClassFile<'a> {
    /// The internal name, as in `java/util/Map$Entry`.
    pub(crate) name: Text<'a>,
    pub(crate) superclass: Option<Text<'a>>,
    pub(crate) interfaces: Vec<Text<'a>>,
    pub(crate) declared: Declared<'a>,
    pub(crate) fields: Vec<Member<'a>>,
    pub(crate) methods: Vec<Member<'a>>,
    /// Every nested class that the file mentions.
    pub(crate) nested: Vec<Nested<'a>>,
    pub(crate) source_file: Option<Text<'a>>,
    pub(crate) is_record: bool,
    pub(crate) is_sealed: bool,
    pub(crate) module: Option<Module<'a>>,
}

/// What classes and members have alike.
#[derive(Default)]
pub(crate) struct Declared<'a> {
    pub(crate) access: u16,
    pub(crate) signature: Option<Text<'a>>,
    pub(crate) is_deprecated: bool,
}

impl Declared<'_> {
    /// Whether it has this [`access`] flag.
    pub(crate) fn has(&self, flag: u16) -> bool {
        self.access & flag != 0
    }
}

#[derive(Default)]
pub(crate) struct Member<'a> {
    pub(crate) name: Text<'a>,
    pub(crate) descriptor: Text<'a>,
    pub(crate) declared: Declared<'a>,
    pub(crate) is_constant: bool,
    pub(crate) exceptions: Vec<Text<'a>>,
    /// From `MethodParameters`, or else the local variables that are live from the start, `this` left out.
    pub(crate) parameter_names: Vec<Text<'a>>,
}

pub(crate) struct Nested<'a> {
    pub(crate) name: Text<'a>,
    /// The enclosing class and the simple name; absent for local and anonymous classes.
    pub(crate) member_of: Option<(Text<'a>, Text<'a>)>,
    pub(crate) access: u16,
}

#[derive(Default)]
pub(crate) struct Module<'a> {
    pub(crate) name: Text<'a>,
    pub(crate) transitive: Vec<Text<'a>>,
    pub(crate) exports: Vec<Text<'a>>,
}

#[derive(Clone, Copy)]
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take(&mut self, len: usize) -> Option<&'a [u8]> {
        self.0.split_off(..len)
    }

    fn u8(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn u16(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(self.take(2)?.try_into().ok()?))
    }

    /// Bytes behind their 32-bit length.
    fn block(&mut self) -> Option<Self> {
        let len = u32::from_be_bytes(self.take(4)?.try_into().ok()?);
        self.take(len as usize).map(Self)
    }

    /// Items behind their 16-bit count.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.u16()?).map(|_| item(self)).collect()
    }
}

/// Each constant's bytes after its tag; for text, after its length too.
struct ConstantPool<'a>(Vec<&'a [u8]>);

impl<'a> ConstantPool<'a> {
    fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let count = usize::from(reader.u16()?);
        let mut constants = Vec::with_capacity(count + 1);
        constants.push(&[][..]);
        while constants.len() < count {
            let len = match reader.u8()? {
                tag::UTF8 => reader.u16()?.into(),
                tag::CLASS | tag::STRING | tag::METHOD_TYPE | tag::MODULE | tag::PACKAGE => 2,
                tag::METHOD_HANDLE => 3,
                tag::INTEGER | tag::FLOAT | tag::NAME_AND_TYPE | tag::DYNAMIC | tag::INVOKE_DYNAMIC => 4,
                tag::FIELD_REF | tag::METHOD_REF | tag::INTERFACE_METHOD_REF => 4,
                // A long or a double takes two places.
                tag::LONG | tag::DOUBLE => {
                    constants.push(&[]);
                    8
                }
                _ => return None,
            };
            constants.push(reader.take(len)?);
        }
        Some(Self(constants))
    }

    /// The constant whose index is next in `reader`.
    fn bytes(&self, reader: &mut Reader) -> Option<&'a [u8]> {
        self.0.get(usize::from(reader.u16()?)).copied()
    }

    fn text(&self, reader: &mut Reader) -> Option<Text<'a>> {
        self.bytes(reader).map(modified_utf8)
    }

    /// The name of a class, a package or a module.
    fn named(&self, reader: &mut Reader) -> Option<Text<'a>> {
        self.text(&mut Reader(self.bytes(reader)?))
    }

    /// Reads attributes, handing those that `declared` has no place for to `other`.
    fn attributes(
        &self,
        reader: &mut Reader<'a>,
        declared: &mut Declared<'a>,
        mut other: impl FnMut(&[u8], &mut Reader<'a>) -> Option<()>,
    ) -> Option<()> {
        for _ in 0..reader.u16()? {
            match (self.bytes(reader)?, &mut reader.block()?) {
                (b"Signature", body) => declared.signature = Some(self.text(body)?),
                (b"Deprecated", _) => declared.is_deprecated = true,
                (b"Synthetic", _) => declared.access |= access::SYNTHETIC,
                (name, body) => other(name, body)?,
            }
        }
        Some(())
    }

    fn member(&self, reader: &mut Reader<'a>) -> Option<Member<'a>> {
        let mut declared = Declared { access: reader.u16()?, ..Declared::default() };
        let mut member = Member { name: self.text(reader)?, descriptor: self.text(reader)?, ..Member::default() };
        let is_private = declared.has(access::PRIVATE);
        self.attributes(reader, &mut declared, |name, body| {
            match name {
                b"ConstantValue" => member.is_constant = true,
                b"Exceptions" => member.exceptions = body.list(|reader| self.named(reader))?,
                b"MethodParameters" => {
                    let names = self.method_parameters(body)?;
                    if names.iter().any(|name| !name.is_empty()) {
                        member.parameter_names = names;
                    }
                }
                b"Code" if !is_private && member.parameter_names.is_empty() => {
                    member.parameter_names = self.first_locals(body)?
                }
                _ => {}
            }
            Some(())
        })?;
        Some(Member { declared, ..member })
    }

    /// The names in a `MethodParameters` attribute (JVMS 4.7.24).
    fn method_parameters(&self, reader: &mut Reader) -> Option<Vec<Text<'a>>> {
        let mut names = Vec::new();
        for _ in 0..reader.u8()? {
            names.push(self.text(reader)?);
            let _access_flags = reader.u16()?;
        }
        Some(names)
    }

    /// The local variables of a `Code` attribute that are live from the start, but for `this` (JVMS 4.7.3, 4.7.13).
    fn first_locals(&self, code: &mut Reader<'a>) -> Option<Vec<Text<'a>>> {
        let _max_stack_and_locals = code.take(4)?;
        let _instructions = code.block()?;
        let handler_count = usize::from(code.u16()?);
        let _exception_table = code.take(8 * handler_count)?;
        let mut locals = Vec::new();
        self.attributes(code, &mut Declared::default(), |attribute, table| {
            if attribute != b"LocalVariableTable" {
                return Some(());
            }
            for _ in 0..table.u16()? {
                let start_pc = table.u16()?;
                let _length = table.u16()?;
                let name = self.text(table)?;
                let _descriptor = table.u16()?;
                let slot = table.u16()?;
                if start_pc == 0 && name != "this" {
                    locals.push((slot, name));
                }
            }
            Some(())
        })?;
        locals.sort();
        Some(locals.into_iter().map(|(_, name)| name).collect())
    }

    /// One entry of an `InnerClasses` attribute (JVMS 4.7.6).
    fn nested(&self, reader: &mut Reader) -> Option<Nested<'a>> {
        let name = self.named(reader)?;
        let outer = self.named(&mut Reader(reader.take(2)?));
        let simple_name = self.text(reader)?;
        let access = reader.u16()?;
        let member_of = match outer {
            Some(outer) if !simple_name.is_empty() => Some((outer, simple_name)),
            _ => None,
        };
        Some(Nested { name, member_of, access })
    }

    /// A `Module` attribute (JVMS 4.7.25), up to its exports. Qualified exports are left out.
    fn module(&self, reader: &mut Reader) -> Option<Module<'a>> {
        let mut module = Module { name: self.named(reader)?, ..Module::default() };
        let _flags_and_version = reader.take(4)?;
        for _ in 0..reader.u16()? {
            let required = self.named(reader)?;
            let flags = reader.u16()?;
            let _version = reader.u16()?;
            if flags & access::TRANSITIVE != 0 {
                module.transitive.push(required);
            }
        }
        for _ in 0..reader.u16()? {
            let package = self.named(reader)?;
            let _flags = reader.u16()?;
            let to_modules = reader.list(Reader::u16)?;
            if to_modules.is_empty() {
                module.exports.push(package);
            }
        }
        Some(module)
    }
}

impl<'a> ClassFile<'a> {
    /// `None` if `bytes` are not a class file.
    pub(crate) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let reader = &mut Reader(bytes.strip_prefix(b"\xca\xfe\xba\xbe")?);
        let _version = reader.take(4)?;
        let pool = ConstantPool::read(reader)?;
        let mut declared = Declared { access: reader.u16()?, ..Declared::default() };
        let mut class = Self {
            name: pool.named(reader)?,
            superclass: pool.named(&mut Reader(reader.take(2)?)),
            interfaces: reader.list(|reader| pool.named(reader))?,
            fields: reader.list(|reader| pool.member(reader))?,
            methods: reader.list(|reader| pool.member(reader))?,
            ..Self::default()
        };
        pool.attributes(reader, &mut declared, |name, body| {
            match name {
                b"InnerClasses" => class.nested = body.list(|reader| pool.nested(reader))?,
                b"SourceFile" => class.source_file = Some(pool.text(body)?),
                b"Record" => class.is_record = true,
                b"PermittedSubclasses" => class.is_sealed = true,
                b"Module" => class.module = Some(pool.module(body)?),
                _ => {}
            }
            Some(())
        })?;
        Some(Self { declared, ..class })
    }

    /// What the file says of the nested class `name`.
    pub(crate) fn nesting_of(&self, name: &str) -> Option<&Nested<'a>> {
        self.nested.iter().find(|nested| nested.name == name)
    }
}

/// JVMS 4.4.7: UTF-8, except that each UTF-16 surrogate is encoded by itself.
fn modified_utf8(mut bytes: &[u8]) -> Text<'_> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.into();
    }
    let mut units = Vec::new();
    while let Some(&lead) = bytes.split_off_first() {
        let (bits, more) = match lead {
            0xe0.. => (lead & 0x0f, 2),
            0xc0.. => (lead & 0x1f, 1),
            _ => (lead, 0),
        };
        let mut unit = u16::from(bits);
        for byte in bytes.split_off(..more).unwrap_or_default() {
            unit = unit << 6 | u16::from(byte & 0x3f);
        }
        units.push(unit);
    }
    String::from_utf16_lossy(&units).into()
}
