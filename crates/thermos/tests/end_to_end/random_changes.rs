//! Random sequences of changes, restarts and kills. After each step, every answer must be the same from the server
//! that has lived through them, from an empty cache, and from one that has been indexed in full.
//! `THERMOS_STEPS` and `THERMOS_SEED` make a longer or another run.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use thermos_test_client::{Client, at, path, uri};

use crate::project::{Project, files, run};

const CLASSES: [&str; 4] = ["A", "B", "C", "D"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

/// One line of a file. Few names are in use, so that most changes alter what other files mean.
fn line(number: usize, class: &str, random: &mut Rng) -> String {
    let [one, other] = [(); 2].map(|()| pick(random, &CLASSES));
    let choices = match number {
        0 => vec![
            String::new(),
            "import p.*;".into(),
            "import q.*;".into(),
            format!("import q.{one};"),
            format!("import static p.{one}.*;"),
        ],
        1 => vec![
            format!("public class {class} {{"),
            format!("public class {class} extends {one} {{"),
            format!("public class {class} extends {one} implements {other} {{"),
            format!("public interface {class} extends {one} {{"),
            format!("class {class}<T extends {one}> {{"),
        ],
        2 => vec![
            String::new(),
            format!("public {one} f;"),
            format!("private {one} f;"),
            format!("public static {one} f;"),
            format!("public class {one} {{}}"),
            format!("@lombok.Getter private {one} f;"),
            format!("@lombok.Getter @lombok.Setter {one} f;"),
        ],
        3 | 4 => vec![
            String::new(),
            format!("public {one} m({other} x);"),
            format!("public {one} m(int x);"),
            format!("{one} m(long x);"),
            "T m(int x);".into(),
            format!("public {one} getF();"),
            format!("public {one} close();"),
        ],
        _ => vec![
            "void u() { m(1).f.m(this); }".into(),
            format!("void u({one} a) {{ a.m(a).m(1); }}"),
            format!("void u() {{ f.f = new {one}() {{ public {other} m(int x) {{}} }}; }}"),
            format!("void u() {{ {one} g = x -> x.f; }}"),
            format!("void u() {{ {one}.f.m("),
            format!("void u({one} a) {{ a.getF().m(super.m(1)); }}"),
            format!("void u({one} a) {{ try (a) {{ }} }}"),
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

type Request = (&'static str, Value);

/// The definition of every name; and the references and implementations of every class, field and method.
fn requests(project: &Project, buffers: &BTreeMap<PathBuf, String>) -> Vec<Request> {
    let mut texts: BTreeMap<_, _> =
        files(&project.root).into_iter().map(|file| (file.clone(), fs::read_to_string(file).unwrap())).collect();
    texts.extend(buffers.clone());
    let mut requests = vec![("workspace/symbol", json!({ "query": "" }))];
    for (file, text) in &texts {
        for (number, line) in (0..).zip(text.lines()) {
            let is_name = |column: &usize| {
                line[..*column].ends_with([' ', '.'])
                    && ["A", "B", "C", "D", "f", "m", "getF", "close"].iter().any(|it| line[*column..].starts_with(it))
            };
            let mut names = (0..line.len()).filter(is_name).map(|column| at(file, number, column as u32));
            let declared = match number {
                2 => names.next(),
                3..6 => names.nth(1),
                _ => None,
            };
            match declared {
                Some(name) => {
                    requests.push(("textDocument/references", name.clone()));
                    requests.push(("textDocument/implementation", name));
                }
                None => requests.extend(names.map(|name| ("textDocument/definition", name))),
            }
        }
    }
    requests
}

fn answers(requests: &[Request], server: &mut Client) -> Vec<Value> {
    requests.iter().map(|(method, params)| server.request(method, params.clone())).collect()
}

/// Its lists have the possible places too.
fn start(project: &Project, cache: &std::path::Path, buffers: &BTreeMap<PathBuf, String>) -> Client {
    let mut server = Client::spawn(project.command(&["lsp"]).env("THERMOS_CACHE_DIR", cache));
    server.initialize(json!({ "rootUri": uri(&project.root), "initializationOptions": { "possible": true } }));
    for (file, text) in buffers {
        server.open(file, text);
    }
    server
}

/// A server resolves files as it answers, and in the background. A command resolves only those that its one question
/// needs, so this asks a command, on a cache that has nothing, and then on that cache in the states that follow.
fn compare_cold_with_bound(project: &Project, requests: &[Request], random: &mut Rng) {
    let cache = tempfile::tempdir().unwrap();
    let output = |arguments: &[&str]| {
        let ran = run(project.command(arguments).env("THERMOS_CACHE_DIR", cache.path()));
        (ran.status, ran.out)
    };
    let searches = requests.iter().filter(|(method, _)| *method == "textDocument/references");
    let mut questions = Vec::new();
    for (_, params) in random.choose_multiple(searches, 3) {
        let [line, column] = ["line", "character"].map(|key| params["position"][key].as_u64().unwrap() + 1);
        let place = format!("{}:{line}:{column}", path(&params["textDocument"]["uri"]).display());
        questions.push((pick(random, &["refs", "impls", "callers"]), place));
    }
    let ask = || Vec::from_iter(questions.iter().map(|(command, place)| output(&[command, "--possible", place])));
    let cold_then_partly_bound = ask();
    assert_eq!(output(&["index"]).0, 0);
    assert_eq!(cold_then_partly_bound, ask(), "{questions:?}");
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
        let requests = requests(&project, &buffers);
        let expected = answers(&requests, &mut start(&project, empty.path(), &buffers));
        for ((request, actual), expected) in requests.iter().zip(answers(&requests, &mut server)).zip(expected) {
            assert_eq!(actual, expected, "step {step}: {request:?}");
            found += usize::from(expected != json!([]));
        }
        compare_cold_with_bound(&project, &requests, &mut random);
    }
    assert!(found > 500, "only {found} answers had anything in them");
}
