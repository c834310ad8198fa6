//! Checks a snippet: each of its marks, and what must hold of any file.

mod agreement;
mod marks;
mod questions;
mod tests;
mod world;

use marks::Mark;
use thermos_resolve::{Arena, Model, Resolver};
use thermos_syntax::Span;
use world::{File, MemoryWorld};

/// Every mark must hold, every problem must have a mark, and there must be no syntax error.
#[track_caller]
pub(crate) fn check(snippet: &str) {
    assert_none(&failures(snippet, Syntax::Valid));
}

/// As [`check`], but there must be a syntax error.
#[track_caller]
pub(crate) fn check_half_typed(snippet: &str) {
    assert_none(&failures(snippet, Syntax::HalfTyped));
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Syntax {
    Valid,
    HalfTyped,
}

#[track_caller]
fn assert_none(failures: &[String]) {
    assert!(failures.is_empty(), "\n{}\n", failures.join("\n\n"));
}

fn failures(snippet: &str, syntax: Syntax) -> Vec<String> {
    let world = MemoryWorld::new(snippet);
    let arena = Arena::default();
    let resolver = Resolver::new(&arena, &world);

    let mut failures = Vec::new();
    let mut has_mark = false;
    let mut has_syntax_error = false;
    for file in &world.files {
        let marks = marks::of(&file.tree);
        let model = resolver.model(&file.source());
        has_mark |= !marks.is_empty();
        for error in file.tree.errors() {
            has_syntax_error = true;
            if syntax == Syntax::Valid {
                failures.push(failure(file, error.span, "no syntax error", error.message));
            }
        }
        for mark in &marks {
            failures.extend(check_mark(&resolver, &model, file, mark));
        }
        for problem in model.problems() {
            if !marks.iter().any(|mark| mark.question == "problem" && mark.span == problem.span) {
                failures.push(failure(file, problem.span, "no problem", &questions::describe_problem(problem)));
            }
        }
        failures.extend(agreement::with_bindings(&world, &model, file));
        failures.extend(agreement::with_outline(&resolver, &model, file));
    }
    if !has_mark {
        failures.push("the snippet has no mark".into());
    }
    if syntax == Syntax::HalfTyped && !has_syntax_error {
        failures.push("the snippet has no syntax error".into());
    }
    failures
}

/// Asks the model of the whole file, and then that of the marked member alone.
fn check_mark(resolver: &Resolver, whole: &Model, file: &File, mark: &Mark) -> Option<String> {
    let wanted = format!("{}: {}", mark.question, mark.wanted);
    let answer = questions::answer(whole, mark);
    if answer != mark.wanted {
        return Some(failure(file, mark.span, &wanted, &format!("{}: {answer}", mark.question)));
    }
    // A method may implement another in a subclass, anywhere in the file.
    if mark.question == "overrides" {
        return None;
    }
    let answer = questions::answer(&resolver.model_of(&file.source(), mark.span), mark);
    if answer != mark.wanted {
        return Some(failure(file, mark.span, &wanted, &format!("{}: {answer} (of the member alone)", mark.question)));
    }
    None
}

/// The line with `span` underlined, what was wanted there, and what came.
fn failure(file: &File, span: Span, wanted: &str, came: &str) -> String {
    let text = file.tree.text();
    let line = marks::line_around(text, span.start);
    let number = text[..line.start as usize].matches('\n').count() + 1;
    let indent = " ".repeat((span.start - line.start) as usize);
    let carets = "^".repeat(span.of(text).len().max(1));
    format!("{}:{number}\n{}\n{indent}{carets}\nwanted {wanted}\n  came {came}", file.path, line.of(text))
}
