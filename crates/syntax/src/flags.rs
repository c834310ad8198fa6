//! Modifiers, and the other marks that a declaration can carry.

bitflags::bitflags! {
    /// The common ones come first, since they are stored as variable-length numbers.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        const PUBLIC = 1;
        const PROTECTED = 1 << 1;
        const PRIVATE = 1 << 2;
        const ABSTRACT = 1 << 3;
        const STATIC = 1 << 4;
        const FINAL = 1 << 5;
        /// A variable that has the form of a constant (JLS 4.12.4).
        const CONSTANT = 1 << 6;
        const DEFAULT = 1 << 7;
        const SEALED = 1 << 8;
        const NON_SEALED = 1 << 9;
        const TRANSIENT = 1 << 10;
        const VOLATILE = 1 << 11;
        const SYNCHRONIZED = 1 << 12;
        const NATIVE = 1 << 13;
        const STRICTFP = 1 << 14;
        const VARARGS = 1 << 15;
        const DEPRECATED = 1 << 16;
        /// The field of a record component.
        const COMPONENT = 1 << 17;
        /// An implicit member that stands for the field which is declared at the same offset.
        const ACCESSOR = 1 << 18;
        /// An implicit member that Lombok adds.
        const GENERATED = thermos_index::Symbol::GENERATED;
        /// A field or a method with Lombok's `@Delegate`, and the class that has one.
        const DELEGATE = 1 << 20;
        /// A member that is not written, where it is shown apart from its outline. It is never stored.
        const IMPLICIT_MEMBER = 1 << 21;
    }
}

impl Flags {
    /// The modifiers as they are written, each followed by a space.
    pub fn keywords(self) -> String {
        let marks = Self::CONSTANT | Self::VARARGS | Self::DEPRECATED | Self::COMPONENT | Self::ACCESSOR;
        (self - marks - Self::GENERATED - Self::DELEGATE - Self::IMPLICIT_MEMBER)
            .iter_names()
            .map(|(name, _)| name.to_lowercase().replace('_', "-") + " ")
            .collect()
    }
}
