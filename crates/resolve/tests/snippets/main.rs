//! The resolver on snippets of Java, in memory. A comment of carets marks a part of the line above it, and says what
//! must hold there:
//!
//! ```java
//! long sum = add(1, 2L);
//! //         ^^^ target: A.add(long, long)
//! //         ^^^^^^^^^^ type: long
//! ```
//!
//! `harness::questions` lists what a mark can ask. `//- path` starts a file, and `harness/jdk.txt` is the JDK. The
//! value in a mark is javac's, whatever the resolver says.

mod harness;

mod access;
mod calls;
mod conditionals;
mod conflicts;
mod creations;
mod declarations;
mod documentation;
mod expected_types;
mod expressions;
mod failures;
mod half_typed;
mod imports;
mod inference;
mod inheritance;
mod lambdas;
mod method_references;
mod missing_types;
mod names;
mod overloads;
mod patterns;
mod problems;
mod scopes;
mod statements;
mod subjects;
mod types;
