//! Shows the files that a rename's plan changes, as they are afterwards.

use expect_test::Expect;
use thermos_navigate::{Plan, Refused};

use crate::fixture::Fixture;

pub(crate) fn show(fixture: &Fixture, planned: Result<Plan, Refused>) -> String {
    let plan = match planned {
        Ok(plan) => plan,
        Err(refused) => return format!("refused: {}\n", refused.reason),
    };
    let mut shown = String::new();
    for file in &plan.files {
        let path = file.new_path.as_deref().unwrap_or(&file.path).strip_prefix(fixture.workspace.root()).unwrap();
        let text = String::from_utf8(file.apply(&std::fs::read(&file.path).unwrap()).unwrap()).unwrap();
        shown += &format!("//- {}\n{}\n", path.to_string_lossy().replace('\\', "/"), text.trim_end());
    }
    for place in &plan.possible {
        shown += &format!("possible: {}\n", plan.place_of(place).replace('\\', "/"));
    }
    for warning in &plan.warnings {
        shown += &format!("warning: {warning}\n");
    }
    shown
}

/// Without the indentation that it has in this file.
pub(crate) fn fixture(text: &str) -> Fixture {
    let lines: Vec<_> = text.trim_start().lines().map(|line| line.strip_prefix("        ").unwrap_or(line)).collect();
    Fixture::new(&lines.join("\n"))
}

#[track_caller]
pub(crate) fn renamed(new: &str, text: &str, expected: Expect) {
    let fixture = fixture(text);
    expected.assert_eq(&show(&fixture, fixture.ask(|navigator, selection| navigator.plan_rename(selection, new))));
}

#[track_caller]
pub(crate) fn refused(new: &str, reason: &str, text: &str) {
    let fixture = fixture(text);
    let shown = show(&fixture, fixture.ask(|navigator, selection| navigator.plan_rename(selection, new)));
    assert!(shown.starts_with("refused") && shown.contains(reason), "{shown}");
}

#[track_caller]
pub(crate) fn moved(old: &str, new: &str, text: &str, expected: Expect) {
    let fixture = fixture(text);
    let moves = [(fixture.workspace.root().join(old), fixture.workspace.root().join(new))];
    expected.assert_eq(&show(&fixture, fixture.query(|navigator| navigator.plan_moves(&moves))));
}
