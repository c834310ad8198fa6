use std::fs;

use expect_test::expect;
use serde_json::json;

use crate::project::{FIXTURES, Project, run};

#[test]
fn the_readmes_first_command_prints_what_the_readme_shows() {
    let readme = fs::read_to_string(format!("{FIXTURES}/../README.md")).unwrap();
    let (_, rest) = readme.split_once("$ cargo run --release --quiet -- ").unwrap();
    let (example, _) = rest.split_once("```").unwrap();
    let (command, shown) = example.split_once('\n').unwrap();
    let arguments: Vec<_> = command.split(' ').map(|word| word.trim_matches('\'')).collect();
    let project = Project::new(&[]);
    assert_eq!(run(project.command(&arguments).current_dir(format!("{FIXTURES}/.."))).out, shown);
}

#[test]
fn each_query_prints_rows_like_grep() {
    let project = Project::of_fixture("library");
    let commands = [
        &["def", "src/library/Main.java:8:15"][..],
        &["refs", "Shelf#by"],
        &["impls", "Catalogue"],
        &["callers", "Book"],
        &["symbols", "Cata"],
        &["outline", "src/library/Shelf.java"],
    ];
    expect![[r#"
        src/library/Shelf.java:14:17:    public void add(String title, String author, int year) {

        src/library/Main.java:12:19:        catalogue.by("Jane Austen").forEach(book -> System.out.println(book.title()));

        src/library/Shelf.java:7:14:public class Shelf implements Catalogue {

        src/library/Main.java:9:21:library.Main#main(String[]): List.of(new Book("Persuasion", "Jane Austen", 1817)).forEach(shelf::add);
        src/library/Shelf.java:15:17:library.Shelf#add(String, String, int): add(new Book(title, author, year));

        src/library/Catalogue.java:5:18:interface library.Catalogue

        src/library/Shelf.java:7:14:class Shelf
        src/library/Shelf.java:8:30:  field books: List<Book>
        src/library/Shelf.java:10:17:  method add(Book): void
        src/library/Shelf.java:14:17:  method add(String, String, int): void
        src/library/Shelf.java:19:23:  method by(String): List<Book>
    "#]].assert_eq(&commands.map(|command| project.out(command)).join("\n"));
    let row = json!({ "path": "src/library/Book.java", "line": 4, "column": 15, "end_line": 4, "end_column": 19,
        "text": "public record Book(String title, String author, int year) {}" });
    assert_eq!(project.json(&["def", "Book"]), json!([row]));
}

#[test]
fn only_what_changed_is_parsed() {
    let project = Project::of_fixture("library");
    assert_eq!(project.index(), [4, 4, 4]);
    assert_eq!(project.index(), [4, 0, 0]);
    let main = fs::read_to_string(project.root.join("src/library/Main.java")).unwrap();
    project.write("src/library/Main.java", &main);
    assert_eq!(project.index(), [4, 0, 0], "touched, but the same");
    project.write("src/library/Main.java", main.replace("1815", "1816"));
    assert_eq!(project.index(), [4, 1, 1]);
}

#[test]
fn the_hard_fixture_parses_without_errors() {
    assert_eq!(Project::of_fixture("hard-java").json(&["index"])["with_syntax_errors"], 0);
}

#[test]
fn the_exit_status_and_message_tell_nothing_from_error() {
    let project = Project::of_fixture("library");
    let cases = [
        (&["refs", "Main#main"][..], 1, ""),
        (&["def", "Shlef"], 1, "did you mean `Shelf`?"),
        (&["def", "src/library/Main.java:2:1"], 1, "there is no name at"),
        (&["def", "src/library/Main.java:99:1"], 1, "there is no name at"),
        (&["def", "Shelf#add"], 2, "src/library/Shelf.java:14:17:method library.Shelf#add(String, String, int)"),
        (&["def", "Nope.java:1:1"], 2, "cannot read"),
        (&["def", "src/library/Main.java:3"], 2, "FILE:LINE:COLUMN"),
        (&["index", "nowhere"], 2, "cannot use nowhere as a workspace"),
    ];
    for (command, status, message) in cases {
        let ran = project.run(command);
        assert!(
            ran.status == status && ran.out.is_empty() && ran.err.contains(message),
            "{command:?}: {} {}",
            ran.status,
            ran.err
        );
    }
}

#[test]
fn the_workspace_is_the_outermost_build_root_and_paths_are_relative_to_here() {
    let project = Project::new(&[
        (".git/HEAD", ""),
        ("x/thermos.toml", ""),
        ("x/a/thermos.toml", ""),
        ("x/b/B.java", "class B {}"),
        ("B.java", "class B {}"),
    ]);
    assert_eq!(
        run(project.command(&["def", "B"]).current_dir(project.root.join("x/a"))).out,
        "../b/B.java:1:7:class B {}\n"
    );
}

#[test]
fn columns_count_characters_and_source_text_cannot_drive_the_terminal() {
    let project = Project::new(&[("A.java", "/* é😀\x1b[2J\u{9b}\u{202e} */ class A {}")]);
    assert_eq!(project.out(&["def", "A"]), "A.java:1:22:/* é😀\u{fffd}[2J\u{fffd}\u{fffd} */ class A {}\n");
    assert!(project.out(&["def", "A", "--json"]).contains(r"\u001b[2J\u009b\u202e"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = Project::of_fixture("library");
    let (_, closed) = std::io::pipe().unwrap();
    let ran = run(project.command(&["refs", "Book"]).stdout(closed));
    assert!(ran.status == 0 && !ran.err.contains("error"), "{}", ran.err);
}

#[test]
fn files_give_the_same_answer_however_they_were_saved() {
    let text = "class A {\n  String é = \"\"; int x; int y = x;\n}\n";
    let saved: [Vec<u8>; 5] = [
        format!("\u{feff}{text}\x1a").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ];
    for bytes in saved {
        let project = Project::new(&[]);
        project.write("a %20+b/A.java", bytes);
        assert_eq!(
            project.out(&["refs", "a %20+b/A.java:2:22"]),
            "a %20+b/A.java:2:33:  String é = \"\"; int x; int y = x;\n"
        );
    }
}

#[test]
fn a_declared_encoding_counts_even_for_unchanged_files() {
    let project = Project::new(&[]);
    project.write("A.java", b"class A { int \xe4\xe0; }");
    assert!(project.run(&["index"]).err.contains("is not UTF-8"));
    project.write("thermos.toml", "encoding = 'windows-1251'");
    assert_eq!(project.out(&["symbols", "да"]), "A.java:1:15:field A#да\n");
}

#[test]
fn a_huge_file_is_skipped_with_a_warning() {
    let project = Project::new(&[("A.java", "class A {}")]);
    fs::File::create(project.root.join("Huge.java")).unwrap().set_len(65 << 20).unwrap();
    let ran = project.run(&["def", "A"]);
    assert!(ran.status == 0 && ran.err.contains("Huge.java: it is over the limit of 64 MiB"), "{}", ran.err);
}

#[test]
fn a_mistake_in_the_settings_gets_its_line_and_a_suggestion() {
    let cases = [
        ("\nclaspath = []", "thermos.toml:2: there is no setting `claspath`; did you mean `classpath`?"),
        ("classpath = 'a.jar'", "write a list"),
        (
            "[[module]]\nname = 'core'\nsources = []\ndependencies = ['cor']",
            "thermos.toml:4: there is no module called `cor`; did you mean `core`?",
        ),
        ("jdk = \"C:\\Java\"", "write paths with `/`"),
    ];
    for (text, message) in cases {
        let ran = Project::new(&[("thermos.toml", text)]).run(&["index"]);
        assert!(ran.status == 2 && ran.err.contains(message), "{}", ran.err);
    }
}

#[test]
fn verbose_logs_on_standard_error_and_changes_nothing_else() {
    let project = Project::of_fixture("library");
    let plain = project.run(&["def", "Book"]);
    assert!(!plain.err.contains("DEBUG"), "{}", plain.err);
    for arguments in [["-v", "def", "Book"], ["def", "Book", "--verbose"]] {
        let verbose = project.run(&arguments);
        assert_eq!(verbose.out, plain.out);
        assert!(verbose.err.contains("DEBUG thermos::queries: query time="), "{}", verbose.err);
        let messages: Vec<_> = verbose.err.lines().filter(|line| !line.contains(" DEBUG ")).collect();
        assert_eq!(messages, plain.err.lines().collect::<Vec<_>>());
    }
}

#[test]
fn the_log_filter_chooses_crates_and_a_bad_one_gets_a_warning() {
    let project = Project::of_fixture("library");
    let log = |filter: &str| {
        let ran = run(project.command(&["def", "Book"]).env("THERMOS_LOG", filter));
        assert_eq!(ran.status, 0, "{}", ran.err);
        ran.err
    };
    let one_crate = log("thermos_workspace=trace");
    assert!(one_crate.contains("DEBUG thermos_workspace") && !one_crate.contains("thermos::queries"), "{one_crate}");
    let all_but_one = log("debug, thermos_workspace=off,");
    assert!(all_but_one.contains("thermos::queries") && !all_but_one.contains("thermos_workspace"), "{all_but_one}");
    let mistakes = [
        ("degub", "warning: ignoring THERMOS_LOG: `degub` is neither a level nor a part of Thermos; write a level"),
        ("thermos=loud", "warning: ignoring THERMOS_LOG: `thermos=loud` is not a filter; write a level"),
    ];
    for (filter, warning) in mistakes {
        let text = log(filter);
        assert!(text.starts_with(warning) && !text.contains("DEBUG"), "{text}");
    }
}

#[test]
fn the_man_page_and_the_completions_know_the_commands() {
    for document in ["man", "bash", "zsh", "fish", "powershell"] {
        assert!(Project::new(&[]).out(&["generate", document]).contains("callers"), "{document}");
    }
}
