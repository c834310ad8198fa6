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
struct Pool<'a>(Vec<&'a [u8]>);

impl<'a> Pool<'a> {
    fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let count = usize::from(reader.u16()?);
        let mut constants = Vec::with_capacity(count + 1);
        constants.push(&[][..]);
        while constants.len() < count {
            let len = match reader.u8()? {
                1 => reader.u16()?.into(),
                7 | 8 | 16 | 19 | 20 => 2,
                15 => 3,
                3 | 4 | 9..=12 | 17 | 18 => 4,
                // A long or a double takes two places.
                5 | 6 => {
                    constants.push(&[]);
                    8
                }
                _ => return None,
            };
            constants.push(reader.take(len)?);
        }
        Some(Self(constants))
    }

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
        let is_private = declared.access & access::PRIVATE != 0;
        self.attributes(reader, &mut declared, |name, body| {
            match name {
                b"ConstantValue" => member.is_constant = true,
                b"Exceptions" => member.exceptions = body.list(|reader| self.named(reader))?,
                b"MethodParameters" => {
                    let names =
                        (0..body.u8()?).map(|_| Some((self.text(body)?, body.u16()?).0)).collect::<Option<Vec<_>>>()?;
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

    fn first_locals(&self, code: &mut Reader<'a>) -> Option<Vec<Text<'a>>> {
        code.take(4)?;
        code.block()?;
        code.list(|handler| handler.take(8).map(drop))?;
        let mut locals = Vec::new();
        self.attributes(code, &mut Declared::default(), |name, table| {
            for _ in 0..if name == b"LocalVariableTable" { table.u16()? } else { 0 } {
                let (start, _, name, _, slot) =
                    (table.u16()?, table.u16()?, self.text(table)?, table.u16()?, table.u16()?);
                locals.extend((start == 0 && name != "this").then_some((slot, name)));
            }
            Some(())
        })?;
        locals.sort();
        Some(locals.into_iter().map(|(_, name)| name).collect())
    }

    fn nested(&self, reader: &mut Reader) -> Option<Nested<'a>> {
        let (name, outer, simple) = (self.named(reader)?, self.named(&mut Reader(reader.take(2)?)), self.text(reader)?);
        Some(Nested {
            name,
            member_of: outer.zip(Some(simple).filter(|simple| !simple.is_empty())),
            access: reader.u16()?,
        })
    }

    fn module(&self, reader: &mut Reader) -> Option<Module<'a>> {
        let (name, _) = (self.named(reader)?, reader.take(4)?);
        let requires = reader.list(|reader| {
            let (name, flags, _) = (self.named(reader)?, reader.u16()?, reader.u16()?);
            Some((flags & access::TRANSITIVE != 0).then_some(name))
        })?;
        let exports = reader.list(|reader| {
            let (name, _, to) = (self.named(reader)?, reader.u16()?, reader.list(Reader::u16)?);
            Some(to.is_empty().then_some(name))
        })?;
        Some(Module {
            name,
            transitive: requires.into_iter().flatten().collect(),
            exports: exports.into_iter().flatten().collect(),
        })
    }
}

impl<'a> ClassFile<'a> {
    /// `None` if `bytes` are not a class file.
    pub(crate) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let reader = &mut Reader(bytes.strip_prefix(b"\xca\xfe\xba\xbe")?.get(4..)?);
        let pool = Pool::read(reader)?;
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
        units.push(
            bytes
                .split_off(..more)
                .unwrap_or_default()
                .iter()
                .fold(u16::from(bits), |unit, byte| unit << 6 | u16::from(byte & 0x3f)),
        );
    }
    String::from_utf16_lossy(&units).into()
}
