//! Java 8 to 25 as text: a tree that tolerates errors, and the declarations in it. Nothing here touches the disk.

pub mod ast;
mod declarations;
mod display;
mod dump;
mod encoding;
mod facts;
mod flags;
pub mod javadoc;
mod kind;
mod lexer;
mod lines;
mod node;
mod parser;
mod signature;
mod skipped;
#[cfg(test)]
mod tests;
mod tree;
mod words;

pub use declarations::{
    ANONYMOUS, DerivedName, ExtensionClass, Lombok, MemberString, StringTarget, UNNAMED, derived_names, is_lombok_val,
    local_outline, locals, lombok_copied_annotations, lombok_extensions, lombok_strings, outline, outline_with,
};
pub use display::Qualify;
pub use encoding::{Decoded, decode, is_encoding, rewrite};
pub use facts::{CLASS_AND_INTERFACE, FUNCTION, facts};
pub use flags::Flags;
pub use kind::{BinaryOperator, DirectiveKind, ImportKind, Kind, Literal, Primitive, UnaryOperator};
pub use lines::{Columns, Lines, Position};
pub use node::{Node, NodeId};
pub use parser::parse;
pub use signature::{Import, MAX_TYPE_DEPTH, Signature, TypeRef};
pub use skipped::SkippedName;
pub use tree::{Comment, CommentKind, Span, SyntaxError, Tree};
pub use words::{is_identifier, token_spans, word_at};

/// Runs one step of a recursion over a tree, on a fresh piece of stack if the thread's own is nearly used up.
#[inline]
pub fn with_stack<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 16 << 20, step)
}
