//! The annotations that make a field a required argument of a constructor.

use crate::{ImportKind, Node, ast};

/// Each simple name, with the packages in which Lombok knows it. The `NotNull` of Bean Validation is not among them.
const NON_NULL: [(&str, &[&str]); 6] = [
    (
        "NonNull",
        &[
            "android.annotation",
            "android.support.annotation",
            "androidx.annotation",
            "com.android.annotations",
            "com.mongodb.lang",
            "edu.umd.cs.findbugs.annotations",
            "io.micrometer.core.lang",
            "io.reactivex.annotations",
            "io.reactivex.rxjava3.annotations",
            "libcore.util",
            "lombok",
            "org.checkerframework.checker.nullness.qual",
            "org.eclipse.jdt.annotation",
            "org.jmlspecs.annotation",
            "org.jspecify.annotations",
            "org.netbeans.api.annotations.common",
            "org.springframework.lang",
            "reactor.util.annotation",
        ],
    ),
    ("NonNullDecl", &["org.checkerframework.checker.nullness.compatqual"]),
    ("NonNullType", &["org.checkerframework.checker.nullness.compatqual"]),
    ("Nonnull", &["jakarta.annotation", "javax.annotation"]),
    (
        "NotNull",
        &[
            "com.google.firebase.database.annotations",
            "com.sun.istack",
            "com.unboundid.util",
            "org.codehaus.commons.nullanalysis",
            "org.jetbrains.annotations",
        ],
    ),
    ("RecentlyNonNull", &["android.support.annotation", "androidx.annotation"]),
];

pub(super) fn is_non_null(modifiers: ast::Modifiers) -> bool {
    for annotation in modifiers.annotations() {
        let name = annotation.ty().simple_name().text();
        if let Some((_, known)) = NON_NULL.iter().find(|(known, _)| *known == name)
            && possible_packages(annotation.ty()).iter().any(|package| known.contains(&package.as_str()))
        {
            return true;
        }
    }
    false
}

/// Where the top-level class that `written` names may be, as far as its own file tells.
fn possible_packages(written: Node) -> Vec<String> {
    if let Some(select) = ast::Select::cast(written) {
        return vec![select.qualifier().text().split_whitespace().collect()];
    }
    let mut on_demand = Vec::new();
    for import in written.tree().unit().imports() {
        let mut names = import.names();
        if import.kind() == ImportKind::OnDemand {
            on_demand.push(names.dotted());
        } else if names.next_back().is_some_and(|last| last.name() == written.name()) {
            return vec![names.dotted()];
        }
    }
    on_demand
}
