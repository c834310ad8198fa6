//! Why a place may mean a symbol without being known to, and what it could mean at all.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Uncertainty {
    pub cause: Cause,
    pub usage: Usage,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Cause {
    /// It is a member of a type that is missing, or that lacks a supertype.
    UnknownReceiver,
    /// Nothing that can be seen from there has that name.
    UnknownName,
    /// It calls one of several overloads.
    Guess,
    /// It declares a class that lacks a supertype.
    MissingSupertype,
    /// The parser passed over it.
    Skipped,
    /// It is on the side of a merge conflict that is not parsed.
    Conflict,
    /// The resolver failed on its file.
    Failure,
}

/// What the code around a name allows it to be.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Usage {
    Anything,
    Type,
    /// A type after `new`.
    Creation,
    Variable,
    /// It stands before a dot.
    VariableOrType,
    /// A method, with any parameters.
    Method,
    /// A method that takes this many arguments.
    Call(u8),
}

impl Usage {
    /// Those that are not calls, by their byte. The bytes after them count a call's arguments.
    const PLAIN: [Self; 6] =
        [Self::Anything, Self::Type, Self::Creation, Self::Variable, Self::VariableOrType, Self::Method];
    const FIRST_CALL: u8 = Self::PLAIN.len() as u8;

    pub fn call(argument_count: usize) -> Self {
        match u8::try_from(argument_count) {
            Ok(count) if count <= u8::MAX - Self::FIRST_CALL => Self::Call(count),
            _ => Self::Method,
        }
    }
}

impl Uncertainty {
    pub(super) fn to_bytes(self) -> [u8; 2] {
        let usage = match self.usage {
            Usage::Call(count) => count.saturating_add(Usage::FIRST_CALL),
            plain => Usage::PLAIN.iter().take_while(|other| **other != plain).count() as u8,
        };
        [self.cause as u8, usage]
    }

    pub(super) fn from_bytes([cause, usage]: [u8; 2]) -> Option<Self> {
        use Cause::*;
        let causes = [UnknownReceiver, UnknownName, Guess, MissingSupertype, Skipped, Conflict, Failure];
        let usage = match usage.checked_sub(Usage::FIRST_CALL) {
            Some(count) => Usage::Call(count),
            None => Usage::PLAIN[usize::from(usage)],
        };
        Some(Self { cause: *causes.get(usize::from(cause))?, usage })
    }
}
