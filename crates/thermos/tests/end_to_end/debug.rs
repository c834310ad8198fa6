//! `thermos debug tree`, `types` and `outline`.

use expect_test::expect;
use serde_json::json;

use crate::project::{FIXTURES, Project};

const COUNTER: &str = "\
class Counter {
    long next(int step) {
        return step + 1L;
    }
}
";

/// Without a JDK, every class lacks a supertype, and no problem is certain.
fn with_jdk(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    let jdk = std::fs::read_to_string(format!("{FIXTURES}/mini-jdk.txt")).unwrap();
    for file in jdk.split("//- ").skip(1) {
        let (path, text) = file.split_once('\n').unwrap();
        project.write(format!("jdk/{}", path.trim_end()), text);
    }
    project
}

#[test]
fn the_tree_has_a_node_a_line() {
    let project = Project::new(&[("Counter.java", COUNTER)]);
    let tree = project.out(&["debug", "tree", "Counter.java"]);
    expect![[r#"
        Unit 1:1-6:1
          declarations: Class(Class) 1:1-5:2
            name: Name 1:7-1:14 "Counter"
            body: Body 1:15-5:2
              members: Method 2:5-4:6
                result: Primitive(Long) 2:5-2:9 "long"
                name: Name 2:10-2:14 "next"
                parameters: List 2:14-2:24
                  Parameter { varargs: false } 2:15-2:23
                    ty: Primitive(Int) 2:15-2:18 "int"
                    name: Name 2:19-2:23 "step"
                body: Block 2:25-4:6
                  statements: Return 3:9-3:26
                    value: Binary(Additive) 3:16-3:25
                      operands: Name 3:16-3:20 "step"
                      operands: Literal(Long) 3:23-3:25 "1L"
    "#]]
    .assert_eq(&tree);
    assert_eq!(project.json(&["debug", "tree", "Counter.java"]), json!([{ "path": "Counter.java", "tree": tree }]));
}

#[test]
fn the_trees_of_several_files_each_have_a_heading() {
    let project = Project::new(&[("A.java", "class A {}\n"), ("B.java", "class B {}\n")]);
    expect![[r#"
        A.java:
        Unit 1:1-2:1
          declarations: Class(Class) 1:1-1:11
            name: Name 1:7-1:8 "A"
            body: Body 1:9-1:11 "{}"
        B.java:
        Unit 1:1-2:1
          declarations: Class(Class) 1:1-1:11
            name: Name 1:7-1:8 "B"
            body: Body 1:9-1:11 "{}"
    "#]]
    .assert_eq(&project.out(&["debug", "tree", "A.java", "B.java"]));
}

#[test]
fn each_expression_has_its_type_before_those_inside_it() {
    let project = Project::new(&[("Counter.java", COUNTER)]);
    expect![[r#"
        Counter.java:3:16:step + 1L: long
        Counter.java:3:16:step: int
        Counter.java:3:23:1L: long
    "#]]
    .assert_eq(&project.out(&["debug", "types", "Counter.java"]));
    let sum = json!({
        "path": "Counter.java", "line": 3, "column": 16, "end_line": 3, "end_column": 25, "text": "step + 1L: long",
        "start": 57, "end": 66, "kind": "Binary", "type": "long",
    });
    assert_eq!(project.json(&["debug", "types", "Counter.java"])[0], sum);
}

#[test]
fn a_file_without_expressions_has_no_types() {
    let ran = Project::new(&[("A.java", "class A {}\n")]).run(&["debug", "types", "A.java"]);
    assert_eq!((ran.status, ran.out.as_str()), (1, ""));
}

#[test]
fn the_outline_has_the_members_that_the_language_supplies() {
    let point = "\
public record Point(int x) {
    enum Axis { X }
}
";
    let project = Project::new(&[("Point.java", point)]);
    expect![[r#"
        Point.java:1:15:public record Point(int x)
        Point.java:1:25:  private final int x
        Point.java:2:10:  enum Axis
        Point.java:2:17:    public static final Axis X
        Point.java:2:10:    public static Axis[] values() (implicit)
        Point.java:2:10:    public static Axis valueOf(java.lang.String arg0) (implicit)
        Point.java:1:25:  public int x() (implicit)
        Point.java:1:15:  public Point(int arg0) (implicit)
    "#]]
    .assert_eq(&project.out(&["debug", "outline", "Point.java"]));
    assert_eq!(project.json(&["debug", "outline", "Point.java"])[0]["text"], "public record Point(int x)");
}

#[test]
fn six_kinds_of_error_are_noted_beside_the_types() {
    let broken = "\
class Broken implements Left, Right {
    void take(int first, long second) {}
    void take(long first, int second) {}

    void run(String text) {
        int unknownVariable = absent;
        int unknownMethod = text.size();
        Missing unknownClass;
        int ambiguousField = SIZE;
        text.trim(1);
        take(1, 2);
    }
}

interface Left { int SIZE = 1; }
interface Right { int SIZE = 2; }
";
    let ran = with_jdk(&[("Broken.java", broken)]).run(&["debug", "types", "Broken.java"]);
    assert_eq!(ran.status, 0);
    let notes: String = ran.err.split_inclusive('\n').filter(|line| line.starts_with("note: ")).collect();
    expect![[r#"
        Broken.java:6:31:absent: <unknown>
        Broken.java:7:29:text.size(): <unknown>
        Broken.java:7:29:text: java.lang.String
        Broken.java:9:30:SIZE: int
        Broken.java:10:9:text.trim(1): java.lang.String
        Broken.java:10:9:text: java.lang.String
        Broken.java:10:19:1: int
        Broken.java:11:9:take(1, 2): void
        Broken.java:11:14:1: int
        Broken.java:11:17:2: int
        Broken.java:15:29:1: int
        Broken.java:16:30:2: int
    "#]]
    .assert_eq(&ran.out);
    expect![[r#"
        note: Broken.java:6:31: `absent` cannot be resolved
        note: Broken.java:7:34: `size` cannot be resolved
        note: Broken.java:8:9: `Missing` cannot be resolved; a missing class could explain it
        note: Broken.java:9:30: `SIZE` is ambiguous
        note: Broken.java:10:14: no overload of `trim` takes these arguments
        note: Broken.java:11:9: several overloads of `take` take these arguments
    "#]]
    .assert_eq(&notes);
}

#[test]
fn a_missing_file_is_an_error_and_nothing_is_shown() {
    let project = Project::new(&[("Counter.java", COUNTER)]);
    for view in ["tree", "types", "outline"] {
        let ran = project.run(&["debug", view, "Counter.java", "Absent.java"]);
        assert_eq!((ran.status, ran.out.as_str()), (2, ""), "{view}");
        assert!(ran.err.contains("Absent.java"), "{view}: {}", ran.err);
    }
}
