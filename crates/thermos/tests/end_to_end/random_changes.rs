//! Random sequences of changes, restarts and kills. After each step, every answer must be that of an empty cache.
//! `THERMOS_STEPS` and `THERMOS_SEED` make a longer or another run.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use thermos_test_client::{Client, at};

use crate::project::{Project, files};

const CLASSES: [&str; 4] = ["A", "B", "C", "D"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// One line of a file. Few names are in use, so that most changes alter what other files mean.
fn line(number: usize, class: &str, random: &mut Rng) -> String {
    let [one, other] = [(); 2].map(|()| pick(random, &CLASSES));
    let choices: &[String] = &match number {
        0 => [
            String::new(),
            "import p.*;".into(),
            "import q.*;".into(),
            format!("import q.{one};"),
            format!("import static p.{one}.*;"),
        ],
        1 => [
            format!("public class {class} {{"),
            format!("public class {class} extends {one} {{"),
            format!("public class {class} extends {one} implements {other} {{"),
            format!("public interface {class} extends {one} {{"),
            format!("class {class}<T extends {one}> {{"),
        ],
        2 => [
            String::new(),
            format!("public {one} f;"),
            format!("private {one} f;"),
            format!("public static {one} f;"),
            format!("public class {one} {{}}"),
        ],
        3 | 4 => [
            String::new(),
            format!("public {one} m({other} x);"),
            format!("public {one} m(int x);"),
            format!("{one} m(long x);"),
            "T m(int x);".into(),
        ],
        _ => [
            "void u() { m(1).f.m(this); }".into(),
            format!("void u({one} a) {{ a.m(a).m(1); }}"),
            format!("void u() {{ f.f = new {one}() {{ public {other} m(int x) {{}} }}; }}"),
            format!("void u() {{ {one} g = x -> x.f; }}"),
            format!("void u() {{ {one}.f.m("),
        ],
    };
    choices[random.usize(..choices.len())].clone()
}

/// A new file, or `old` with one line changed.
fn text(path: &std::path::Path, old: Option<&str>, random: &mut Rng) -> String {
    let (class, package) =
        (path.file_stem().unwrap().to_str().unwrap(), path.parent().unwrap().file_name().unwrap().to_str().unwrap());
    let changed = random.usize(..6);
    let kept = |number: usize| old?.lines().nth(number + 1).filter(|_| number != changed).map(str::to_owned);
    let lines: Vec<_> = (0..6).map(|number| kept(number).unwrap_or_else(|| line(number, class, random))).collect();
    format!("package {package};\n{}\n}}", lines.join("\n"))
}

/// The definition of every name; and the references and implementations of every class, field and method.
fn answers(project: &Project, buffers: &BTreeMap<PathBuf, String>, server: &mut Client) -> Vec<(String, Value)> {
    let mut texts: BTreeMap<_, _> =
        files(&project.root).into_iter().map(|file| (file.clone(), fs::read_to_string(file).unwrap())).collect();
    texts.extend(buffers.clone());
    let mut requests = vec![("workspace/symbol", json!({ "query": "" }))];
    for (file, text) in &texts {
        for (number, line) in (0..).zip(text.lines()) {
            let is_name = |column: &usize| {
                line[..*column].ends_with([' ', '.']) && line[*column..].starts_with(['A', 'B', 'C', 'D', 'f', 'm'])
            };
            let mut names = (0..line.len()).filter(is_name).map(|column| at(file, number, column as u32));
            match number {
                2 => requests.extend(
                    names
                        .next()
                        .into_iter()
                        .flat_map(|it| [("textDocument/references", it.clone()), ("textDocument/implementation", it)]),
                ),
                3..6 => requests.extend(names.nth(1).map(|it| ("textDocument/references", it))),
                _ => requests.extend(names.map(|it| ("textDocument/definition", it))),
            }
        }
    }
    requests
        .into_iter()
        .map(|(method, params)| (format!("{method} {params}"), server.request(method, params)))
        .collect()
}

fn start(project: &Project, cache: &std::path::Path, buffers: &BTreeMap<PathBuf, String>) -> Client {
    let mut server = Client::start(project.command(&["lsp"]).env("THERMOS_CACHE_DIR", cache), &project.root);
    buffers.iter().for_each(|(file, text)| server.open(file, text));
    server
}

#[test]
fn every_answer_equals_that_of_an_empty_cache() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (mut random, project, mut buffers) =
        (Rng::with_seed(setting("THERMOS_SEED", 1)), Project::new(&[]), BTreeMap::new());
    let folder = |random: &mut Rng| project.root.join(pick(random, &["one/p", "one/q", "one/p", "one/q", "two/p"]));
    let (mut server, mut found) = (start(&project, &project.cache, &buffers), 0);
    for step in 0..setting("THERMOS_STEPS", 80) {
        let [file, other] = [(); 2].map(|()| folder(&mut random).join(format!("{}.java", pick(&mut random, &CLASSES))));
        let on_disk = fs::read_to_string(&file).ok();
        match random.u32(..100) {
            0..52 => project.write(&file, text(&file, on_disk.as_deref(), &mut random)),
            52..57 => _ = fs::remove_file(file),
            57..61 => _ = fs::rename(file, other),
            61 => _ = fs::remove_dir_all(folder(&mut random)),
            62 => _ = fs::rename(folder(&mut random), folder(&mut random)),
            63..73 => {
                let edited = text(&file, buffers.get(&file).or(on_disk.as_ref()).map(String::as_str), &mut random);
                server.open(&file, &edited);
                buffers.insert(file, edited);
            }
            73..85 => buffers.pop_first().into_iter().for_each(|(file, text)| {
                if random.bool() {
                    project.write(&file, text);
                }
                server.close(&file);
            }),
            // Lets the server start its watch, compact and commit.
            85..91 => std::thread::sleep(Duration::from_millis(random.u64(140..200))),
            91..96 => _ = project.index(),
            restart => {
                if restart < 98 {
                    drop(server)
                } else {
                    assert_eq!(server.stop(), Some(0))
                }
                project.write(&file, text(&file, on_disk.as_deref(), &mut random));
                server = start(&project, &project.cache, &buffers);
            }
        }
        let empty = tempfile::tempdir().unwrap();
        let expected = answers(&project, &buffers, &mut start(&project, empty.path(), &buffers));
        for (actual, expected) in answers(&project, &buffers, &mut server).iter().zip(&expected) {
            assert_eq!(actual, expected, "step {step}");
            found += usize::from(expected.1 != json!([]));
        }
    }
    assert!(found > 500, "only {found} answers had anything in them");
}
