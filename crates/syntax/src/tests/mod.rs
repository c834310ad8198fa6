//! Tests of parsing, of outlines and of documentation references.

mod recovery;
mod skipped;
mod views;

use expect_test::expect;

use super::*;

const SAMPLE: &str = include_str!("../../tests/Everything.java");

fn expression(text: &str) -> String {
    let tree = parse(format!("Object o = {text};"));
    assert_eq!(tree.errors(), [], "{text}");
    let field = tree.unit().declarations().find_map(ast::Variables::cast).unwrap();
    format!("{:?}", field.declarators().next().unwrap().initializer().unwrap())
}

/// The written declarations, each behind its parent's name.
fn declared(text: &str) -> String {
    let outline = outline(&parse(text.to_owned()));
    let written = outline.iter().filter(|(_, symbol)| !symbol.implicit);
    let names = written.map(|(at, symbol)| format!("{}.{}", outline.container(at), outline.text(symbol.name)));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_whole_language_parses() {
    assert_eq!(parse(SAMPLE.to_owned()).errors(), []);
    let module = "import a.B; @X open module m.n { requires static transitive a; requires transitive; \
                  exports p.q to a, b; opens p; uses B; provides B with p.C, p.D; }";
    assert_eq!(parse(module.to_owned()).errors(), []);
}

#[test]
fn ambiguous_expressions_read_as_javac_reads_them() {
    let cases = [
        "a < b || c > d",
        "List<int[]>::size",
        "(a) - b",
        "(int) - b",
        "(A & B) () -> x",
        "a >> b >= c >>> d",
        "a + b * c - d",
        "x instanceof P(var a, _) ? a : b",
        "new int[1][]",
        "a.<T>m().new B()",
    ];
    expect![[r#"
        (Binary (Binary a b) (Binary c d))
        (MethodReference (Generic List (Array int)) _ size)
        (Binary (Parenthesized a) b)
        (Cast int (Unary b))
        (Cast (Intersection A B) (Lambda () x))
        (Binary (Binary a b) (Binary c d))
        (Binary a (Binary b c) d)
        (Conditional (InstanceOf x (RecordPattern P (Parameter _ var a) (Parameter _ _ _))) a b)
        (NewArray (Array (Array int)) (List 1) _)
        (New (Call a (List T) m ()) _ B () _)
    "#]]
    .assert_eq(&cases.map(|case| expression(case) + "\n").concat());
}

#[test]
fn half_typed_code_costs_no_other_declaration() {
    let bodies = [
        "x.",
        "f(a, ",
        "if (x) {",
        "int y = ",
        "\"open",
        "/* open",
        "}",
        "for (int i",
        "new A() {{ }",
        "x -> {",
        "a < b",
    ];
    for body in bodies {
        let text = format!("class A {{\n int a;\n void m() {{\n {body}\n }}\n public void n() {{}}\n int z;\n}}");
        assert!(!parse(text.clone()).errors().is_empty(), "{body}");
        if !body.starts_with("new") {
            assert_eq!(declared(&text), ".A A.a A.m A.n A.z", "{body}");
        }
    }
}

#[test]
fn a_merge_conflict_keeps_its_first_side() {
    let text = "class A {\n<<<<<<< ours\nvoid m() {\n=======\nvoid n() {\n>>>>>>> theirs\n}\nint z; }";
    assert_eq!(declared(text), ".A A.m A.z");
    assert_eq!(parse(text.to_owned()).errors()[0].message, "this is a merge conflict marker");
}

#[test]
fn escapes_marks_and_ctrl_z_are_read_as_the_specification_says() {
    let text = "\u{feff}cl\\u0061ss \\u0041 { // \\u000a int caf\\u00e9; String s = \"\\\\u0022\"; }\x1a";
    assert_eq!((parse(text.to_owned()).errors(), &*declared(text)), (&[][..], ".A A.café A.s"));
    assert_eq!(word_at(text, text.find("caf").unwrap() as u32).of(text), "caf\\u00e9");
}

#[test]
fn long_chains_are_ordinary_code() {
    let ladder = "if (a) b(); else ".repeat(10_000) + "c();";
    for body in [format!("x = a{};", " + a".repeat(10_000)), ladder, format!("a{};", ".b()".repeat(10_000))] {
        assert_eq!(parse(format!("class A {{ void m() {{ {body} }} }}")).errors(), []);
    }
}

#[test]
fn nesting_past_the_limit_gets_a_message() {
    let n = 50_000;
    let shapes =
        [("(", "1", ")"), ("{", "", "}"), ("!", "a", ""), ("new L<", "A", ">"), ("", "a", ".b"), ("a -> ", "a", "")];
    for (open, middle, close) in shapes {
        let open = if open.starts_with("new") { "new L<".to_owned() + &"L<".repeat(n - 1) } else { open.repeat(n) };
        let text = format!("class A {{ Object x = {open}{middle}{}; int z; }}", close.repeat(n));
        assert!(parse(text.clone()).errors().iter().any(|error| error.message.contains("3,000 levels")), "{close}");
        assert_eq!(declared(&text), ".A A.x A.z");
    }
}

#[test]
fn mangled_text_never_panics_or_hangs() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces: Vec<_> = SAMPLE.split_inclusive([' ', '(', '<', '.', '"', '@']).collect();
    for _ in 0..400 {
        let mut mangled = pieces.clone();
        for _ in 0..20 {
            let at = random.usize(..mangled.len());
            mangled[at] = if random.bool() { "" } else { pieces[random.usize(..pieces.len())] };
        }
        let text = mangled[..random.usize(..mangled.len())].concat();
        let tree = parse(text.clone());
        assert!(
            facts(&tree, &Lombok::default())
                .outline
                .symbols()
                .iter()
                .all(|symbol| symbol.span.end as usize <= text.len())
        );
    }
}

#[test]
fn signatures_survive_the_outline() {
    let text =
        "record R<T extends A & B>(T a, int... b) implements I<? super T[]> { <U> U[] m(a.B<U>.C c)[] throws E; }";
    let outline = outline(&parse(text.to_owned()));
    let lines = outline.iter().map(|(at, _)| Signature::display_declaration(&outline, at, &|_, _| true) + "\n");
    expect![[r#"
        record R<T extends A & B>(T a, int[] b) implements I<? super T[]>
        private final T a
        private final int[] b
        <U> U[][] m(a.B<U>.C arg0) throws E
        public T a()
        public int[] b()
        R(T arg0, int... arg1)
    "#]]
    .assert_eq(&lines.collect::<String>());
}

/// If this fails, stored outlines have changed: bump the schemas of the facts and of the library bundles.
#[test]
fn the_stored_form_of_declarations_is_pinned() {
    let digest = thermos_index::Name::of(&format!("{:?}", outline(&parse(SAMPLE.to_owned())).to_bytes()));
    let schema = <thermos_index::Facts as thermos_index::Segment>::FORMAT.schema;
    expect!["2 c6c73da45244c189"].assert_eq(&format!("{schema} {:016x}", digest.0));
}

#[test]
fn documentation_names_code_only_in_its_tags() {
    let text = "/** {@link a.B#m(int[], C... c) x} {@code {@link No}} me@see No\n * @param <T> t\n * @see #f */\n\
                /// [D] [text][E#g()] [text](url) `[No]` a[i]\nclass A {}";
    let tree = parse(text.to_owned());
    let references: Vec<_> = tree.comments().iter().flat_map(|comment| javadoc::references(text, *comment)).collect();
    let words: Vec<_> = references.iter().flat_map(javadoc::Reference::words).map(|word| word.span.of(text)).collect();
    assert_eq!(words.join(" "), "a B m int C T f D E g");
}
