//! What a mark can ask, and the model's answer as text. An empty answer is `none`.

use thermos_index::SymbolKind;
use thermos_resolve::{Declaration, LocalKind, Model, NameUse, Problem, ProblemKind, Target, Type, Visible};
use thermos_syntax::{Node, Signature, Span};

use super::marks::{Mark, line_around};

/// Where the carets are under the wrong thing, the answer says so in brackets, and no mark wants that.
pub(super) fn answer(model: &Model, mark: &Mark) -> String {
    let Mark { span, question, .. } = *mark;
    match question {
        "type" | "exact type" | "is unknown" | "expected" | "members" => of_expression(model, question, span),
        "target" | "declared in" | "role" | "alias" | "symbols" | "is guess" | "import" | "conflicts" | "same as" => {
            of_name(model, question, span)
        }
        "chosen" | "candidates" | "fit" | "parameters" | "type arguments" => of_call(model, question, span),
        "variables" | "methods" | "types" => of_scope(model, question, span),
        "subject" | "subject type" | "type classes" | "above" => of_subject(model, question, span),
        "overrides" => overrides(model, span),
        "problem" => list(model.problems().into_iter().filter(|it| it.span == span).map(describe_problem)),
        _ => panic!("a mark cannot ask for `{question}`"),
    }
}

/// The carets are under the whole expression, or under all that its first line has of it.
fn of_expression<'t>(model: &Model<'_, '_, 't>, question: &str, span: Span) -> String {
    let Some(node) = expression_at(model, span) else { return "(no expression is here)".into() };
    let ty = if question == "expected" { model.expected_type_of(node) } else { model.type_of(node) };
    let Some(ty) = ty else { return "none".into() };
    match question {
        "exact type" => ty.exact_text(),
        "is unknown" => ty.is_unknown().to_string(),
        "members" => members(model, ty, span),
        _ => ty.to_string(),
    }
}

/// A caret under the token that follows a missing expression marks that.
fn expression_at<'t>(model: &Model<'_, '_, 't>, span: Span) -> Option<Node<'t>> {
    let tree = model.tree();
    let text = tree.text();
    let reaches_end_of_line = line_around(text, span.start).end == span.end;
    let goes_on = |node: &Node| reaches_end_of_line && node.span().start == span.start && node.span().end > span.end;
    let is_missing_before = |node: &Node| {
        let gap = text.get(node.span().start as usize..span.start as usize);
        !node.is_present() && gap.is_some_and(|gap| gap.trim().is_empty()) && model.expected_type_of(*node).is_some()
    };
    let exact = tree.nodes().find(|node| node.is_present() && node.span() == span);
    exact.or_else(|| tree.nodes().find(goes_on)).or_else(|| tree.nodes().find(is_missing_before))
}

/// In alphabetical order.
fn members<'r, 'a>(model: &Model<'r, 'a, '_>, ty: Type<'r, 'a>, span: Span) -> String {
    let mut members = describe_visible(model.members_of(ty, span.start));
    members.sort();
    list(members)
}

/// The carets are under the whole name.
fn of_name(model: &Model, question: &str, span: Span) -> String {
    let mut answers: Vec<_> =
        model.names().filter(|name| name.span() == span).map(|name| of_one_name(model, question, name)).collect();
    if answers.is_empty() {
        return if question == "target" { "none".into() } else { "(no name is here)".into() };
    }
    answers.sort();
    list(answers)
}

fn of_one_name(model: &Model, question: &str, name: NameUse) -> String {
    let text = model.tree().text();
    let line_at = |offset| line_around(text, offset).of(text).trim().to_owned();
    let occurrence = name.occurrence();
    match question {
        "declared in" => match occurrence.target {
            Target::Local { offset, .. } => line_at(offset),
            _ => "(it is not local)".into(),
        },
        "role" => occurrence.role.map_or("declaration".into(), |role| format!("{role:?}").to_lowercase()),
        "alias" => list(occurrence.alias.iter().map(describe)),
        "symbols" => list(occurrence.symbols().map(describe)),
        "is guess" => occurrence.is_guess.to_string(),
        "import" => list(name.import().map(|import| import.node().span().of(text).to_owned())),
        "conflicts" => name.conflicts().to_string(),
        // The other names on its line that have its target, by their numbers among those that are spelled alike.
        "same as" => {
            let line = line_around(text, occurrence.span.start);
            let mut alike = model.occurrences();
            alike.retain(|it| line.touches(it.span.start) && it.span.of(text) == occurrence.span.of(text));
            let same =
                (1..).zip(alike).filter(|(_, it)| it.span != occurrence.span && it.target.is(&occurrence.target));
            list(same.map(|(number, _)| format!("#{number}")))
        }
        _ => describe_target(&occurrence.target),
    }
}

/// Of the innermost call around the first caret.
fn of_call(model: &Model, question: &str, span: Span) -> String {
    let Some(call) = model.call_at(span.start) else { return "(no call is here)".into() };
    match question {
        "chosen" => list(call.chosen.iter().map(describe)),
        "candidates" => list(call.candidates.iter().map(describe)),
        "fit" => format!("{:?}", call.fit).to_lowercase(),
        "parameters" => list(call.parameters.iter().map(Type::to_string)),
        _ => list(call.type_arguments.iter().map(|argument| format!("{} = {}", argument.parameter, argument.value))),
    }
}

/// At the first caret, in the model's order.
fn of_scope(model: &Model, question: &str, span: Span) -> String {
    let mut visible = model.scope_at(span.start);
    visible.retain(|it| namespace(&it.target) == question);
    list(describe_visible(visible))
}

fn namespace(target: &Target) -> &'static str {
    match target {
        Target::Symbol(it) if it.declared().kind.is_callable() => "methods",
        Target::Symbol(it) if it.declared().kind.is_type() => "types",
        Target::Local { kind: LocalKind::TypeParameter, .. } => "types",
        _ => "variables",
    }
}

/// As `int count`, `void add(T)` or `Inner`. The methods of `Object`, which everything has, are left out,
/// but for an array's `clone`.
fn describe_visible(visible: Vec<Visible>) -> Vec<String> {
    let mut described = Vec::new();
    for Visible { name, target, ty } in visible {
        let is_array_clone = name == "clone" && ty.to_string().ends_with("[]");
        match target.declaration() {
            _ if namespace(&target) == "types" => described.push(name),
            Some(member) if member.outline.container(member.symbol) == "java.lang.Object" && !is_array_clone => {}
            Some(member) => described.push(format!("{ty} {name}{}", parameters(member))),
            None => described.push(format!("{ty} {name}")),
        }
    }
    described
}

/// With the cursor before the first caret.
fn of_subject(model: &Model, question: &str, span: Span) -> String {
    list(model.subjects_at(span.start).into_iter().map(|subject| match question {
        "subject type" => subject.type_text,
        "type classes" => list(subject.type_classes.iter().map(describe)),
        "above" => list(subject.above.iter().map(describe)),
        _ => describe_target(&subject.occurrence.target),
    }))
}

/// What the method that is declared at the carets overrides.
fn overrides(model: &Model, span: Span) -> String {
    let declared = model.occurrences().into_iter().find(|it| it.span == span && it.role.is_none());
    let Some(method) = declared.as_ref().and_then(|it| it.target.declaration()) else {
        return "(no method is declared here)".into();
    };
    list(model.overrides().iter().filter(|it| it.lower.key == method.key).map(|it| describe(&it.upper)))
}

pub(super) fn describe_problem(problem: Problem) -> String {
    let kind = match problem.kind {
        ProblemKind::UnknownName => "unknown name",
        ProblemKind::AmbiguousName => "ambiguous name",
        ProblemKind::NoApplicableOverload => "no applicable overload",
        ProblemKind::AmbiguousCall => "ambiguous call",
    };
    if problem.is_certain { kind.into() } else { format!("{kind}, uncertain") }
}

fn describe_target(target: &Target) -> String {
    match target {
        Target::Symbol(declaration) => describe(declaration),
        Target::Local { kind: LocalKind::Variable, .. } => "variable".into(),
        Target::Local { kind: LocalKind::Parameter, .. } => "parameter".into(),
        Target::Local { kind: LocalKind::TypeParameter, .. } => "type parameter".into(),
        Target::Local { kind: LocalKind::Label, .. } => "label".into(),
        Target::Unresolved => "unresolved".into(),
    }
}

/// As `p.A`, `p.A.count`, `p.A.add(T)` or `new p.A(int)`.
pub(super) fn describe(declaration: &Declaration) -> String {
    let container = declaration.outline.container(declaration.symbol);
    match declaration.declared().kind {
        SymbolKind::Module => format!("module {}", declaration.name()),
        SymbolKind::Constructor => format!("new {container}{}", parameters(declaration)),
        _ if container.is_empty() => declaration.name().into(),
        _ => format!("{container}.{}{}", declaration.name(), parameters(declaration)),
    }
}

/// As they are declared; empty for what cannot be called.
fn parameters(declaration: &Declaration) -> String {
    if !declaration.declared().kind.is_callable() {
        return String::new();
    }
    let signature = Signature::of(&declaration.outline, declaration.symbol);
    signature.display_parameters(&declaration.outline, declaration.flags(), &[], &|_, _| false)
}

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: Vec<_> = items.into_iter().collect();
    if items.is_empty() { "none".into() } else { items.join(", ") }
}
