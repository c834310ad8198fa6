//! Says what a Java file means: the declaration of each name and the type of each expression, as the language
//! specification and javac have them.
//!
//! Each layer uses only those above it:
//!
//! | Module | Its job |
//! |---|---|
//! | `classes` | Loads classes from a [`World`], and looks up the names of types |
//! | `types` | The type system: signatures, substitution, erasure, capture, overriding |
//! | `lookup` | Looks up variables and methods |
//! | `infer` | One body's inference variables; subtyping, which puts bounds on them |
//! | `calls` | Arguments against parameters: overloads, lambdas and method references |
//! | `walk` | Goes through a tree once, and tells a `recorder` what it finds |
//! | `bindings`, `model` | The two recorders: the index's, which keeps references only, and the semantic model's |
//!
//! Nothing is attributed twice. An argument is first reduced to what does not depend on its target; overloads are
//! tried against that; only then are the bodies of implicit lambdas walked.

mod arena;
mod bindings;
mod calls;
mod changes;
mod classes;
mod declaration;
mod infer;
mod keys;
mod lookup;
mod model;
mod recorder;
mod resolver;
mod types;
mod walk;
mod world;

pub use arena::Arena;
pub use calls::Fit;
pub use changes::changes;
pub use classes::LocalKind;
pub use declaration::Declaration;
pub use keys::{derived, symbol_key};
pub use model::{
    Ancestor, Call, Holder, Inaccessible, Model, NameUse, Occurrence, Override, Problem, ProblemKind, Receiver,
    Subject, Target, Type, TypeArgument, Visible,
};
pub use resolver::Resolver;
pub use world::{LibraryId, Origin, Source, World};
