//! Maven and Gradle builds, against a repository that each test makes. `cargo xtask builds` runs the real tools.

use expect_test::expect;
use serde_json::{Value, json};

use crate::libraries::{compile, entries};
use crate::project::Project;
use crate::watching::settled_server;

/// From `group:artifact:version`, and any further elements.
fn coordinates(text: &str) -> String {
    let (notation, rest) = text.split_once(' ').unwrap_or((text, ""));
    let parts = ["groupId", "artifactId", "version"].into_iter().zip(notation.split(':'));
    parts.map(|(tag, value)| format!("<{tag}>{value}</{tag}>")).collect::<String>() + rest
}

fn dependencies(list: &[&str]) -> String {
    format!(
        "<dependencies>{}</dependencies>",
        list.iter().map(|it| format!("<dependency>{}</dependency>", coordinates(it))).collect::<String>()
    )
}

fn pom(head: &str, list: &[&str]) -> String {
    format!("<project>\n{}\n{}\n</project>", coordinates(head), dependencies(list))
}

/// Puts a POM and an empty JAR into the repository at `repository`.
fn publish(project: &Project, repository: &str, head: &str, list: &[&str]) {
    let [group, artifact, version] = head.split([':', ' ']).take(3).collect::<Vec<_>>()[..] else { panic!() };
    let base = format!(
        "{repository}/{group}/{artifact}/{version}/{}{artifact}-{version}",
        if repository.contains("gradle") { "0a1b/" } else { "" }
    );
    project.write(format!("{base}.pom"), pom(head, list));
    project.write_zip(&format!("{base}.jar"), &[]);
}

/// Each module with the modules and JARs that it sees.
fn model(project: &Project) -> String {
    let report = project.json(&["doctor"]);
    let names = |list: &Value| {
        list.as_array()
            .unwrap()
            .iter()
            .map(|it| it.as_str().unwrap().rsplit(std::path::is_separator).next().unwrap().to_owned())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let modules = report["modules"].as_array().unwrap().iter();
    let rows = modules.map(|it| {
        format!(
            "{} sees [{}] [{}]\n",
            it["name"].as_str().unwrap(),
            names(&it["dependencies"]),
            names(&it["classpath"])
        )
    });
    format!("{}missing: [{}]", rows.collect::<String>(), names(&report["missing"]))
}

#[test]
fn maven_mediates_excludes_manages_and_scopes() {
    let project = Project::new(&[(
        "../.m2/settings.xml",
        "<settings><localRepository>${user.home}/moved</localRepository></settings>",
    )]);
    let publish = |head: &str, list: &[&str]| publish(&project, "../moved", head, list);
    publish(
        "g:a:1",
        &[
            "g:deep:1",
            "g:out:1",
            "g:maybe:1 <optional>true</optional>",
            "g:own:1 <scope>test</scope>",
            "g:late:1 <scope>runtime</scope>",
        ],
    );
    publish("g:deep:1", &["g:near:2", "g:pinned:1"]);
    publish("g:b:1", &["g:near:1", "g:old:[1,3)"]);
    publish(
        "g:old:2 <distributionManagement><relocation><artifactId>new</artifactId></relocation></distributionManagement>",
        &[],
    );
    publish(
        &format!(
            "g:bom:1 <dependencyManagement>{}</dependencyManagement>",
            dependencies(&["g:pinned:${project.version}.5"])
        ),
        &[],
    );
    ["g:near:1", "g:near:2", "g:pinned:1.5", "g:late:1", "g:new:2", "g:old:3"].iter().for_each(|it| publish(it, &[]));
    let managed =
        dependencies(&["g:bom:1 <type>pom</type><scope>import</scope>", "g:b:${b.version} <scope>test</scope>"]);
    let head = format!(
        "p:app:1 <properties><b.version>1</b.version></properties><dependencyManagement>{managed}</dependencyManagement>"
    );
    let without_out =
        "g:a:1 <exclusions><exclusion><groupId>*</groupId><artifactId>out</artifactId></exclusion></exclusions>";
    project.write("pom.xml", pom(&head, &[without_out, "g:b", "g:absent:1"]));
    expect![[r#"
        p:app sees [] [a-1.jar deep-1.jar pinned-1.5.jar near-1.jar]
        p:app (test) sees [p:app] [a-1.jar deep-1.jar pinned-1.5.jar late-1.jar b-1.jar near-1.jar new-2.jar]
        missing: [g:absent:1]"#]]
    .assert_eq(&model(&project));
}

#[test]
fn modules_never_mix_and_only_generated_build_output_counts() {
    let child =
        |name: &str, list: &[&str]| pom(&format!("p:{name}:1 <parent>{}</parent>", coordinates("p:top:1")), list);
    let project = Project::new(&[
        (".gitignore", "target/\nbuild/"),
        (
            "java/pom.xml",
            &pom("p:top:1 <packaging>pom</packaging><modules><module>a</module><module>b</module></modules>", &[]),
        ),
        ("java/a/pom.xml", &child("a", &[])),
        ("java/b/pom.xml", &child("b", &["p:a:1"])),
        ("java/a/src/main/java/build/Base.java", "package build; public class Base { t.Fixture unseen; }"),
        ("java/a/src/test/java/t/Fixture.java", "package t; class Fixture extends build.Base {}"),
        (
            "java/b/src/test/java/t/Fixture.java",
            "package t; class Fixture extends build.Base { Fixture own; gen.Made made; }",
        ),
        ("java/b/target/generated-sources/x/gen/Made.java", "package gen; public class Made {}"),
        ("java/b/target/classes/gen/Made.java", "package gen; public class Made {}"),
    ]);
    assert_eq!(project.run(&["refs", "java/a/src/test/java/t/Fixture.java:1:18"]).out, "");
    assert_eq!(project.out(&["refs", "java/b/src/test/java/t/Fixture.java:1:18"]).lines().count(), 1);
    assert_eq!(
        (project.out(&["impls", "Base"]).lines().count(), project.out(&["refs", "Made"]).lines().count()),
        (2, 1)
    );
    let report = project.json(&["doctor"]);
    assert_eq!((&report["files"], &report["unresolved"]), (&json!(4), &json!(1)));
}

#[test]
#[ignore = "needs javac; .ci/run runs it"]
fn a_running_server_follows_the_pom_and_the_repository() {
    let project =
        Project::new(&[("pom.xml", &pom("p:app:1", &[])), ("src/main/java/A.java", "class A extends lib.L {}")]);
    let mut server = settled_server(&project);
    let mut is_found = || !project.places(&mut server, "definition", ("src/main/java/A.java", 0, 20)).is_empty();
    project.write("pom.xml", pom("p:app:1", &["g:l:1"]));
    assert!(!is_found());
    publish(&project, "../.m2/repository", "g:l:1", &[]);
    project.write_zip(
        "../.m2/repository/g/l/1/l-1.jar",
        &entries(&compile("lib/L.java", "package lib; public class L {}")),
    );
    assert!(is_found());
    project.write("pom.xml", "<project>\n<dependencies>\n<depen");
    assert!(is_found());
    project.write("pom.xml", pom("p:app:1", &[]));
    assert!(!is_found());
    let said = |text: &str| {
        server.received.iter().filter(|it| it["params"]["message"].as_str().is_some_and(|it| it.contains(text))).count()
    };
    assert_eq!(
        [said("g:l:1 is not on this machine"), said("pom.xml:3"), said("last good model")],
        [1, 1, 1],
        "{:?}",
        server.received
    );
}

#[test]
fn a_pom_is_read_however_it_was_saved_and_its_encoding_counts() {
    let text = pom(
        "p:caf\u{e9}:1 <name>&oslash;</name><properties><project.build.sourceEncoding>ISO-8859-7</project.build.sourceEncoding></properties>",
        &[],
    );
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>\r{text}\x1a");
    let saved: [Vec<u8>; 2] = [
        declared.chars().map(|c| c as u8).collect(),
        format!("\u{feff}\n{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for bytes in saved {
        let project = Project::new(&[]);
        project.write("pom.xml", bytes);
        project.write("src/main/java/A.java", b"class A { int \xeb; }");
        assert!(model(&project).starts_with("p:café sees") && project.out(&["symbols", "λ"]).contains("A#λ"));
    }
}

#[test]
fn gradle_scripts_catalogs_and_platforms_are_read_in_both_languages() {
    let project = Project::new(&[
        ("settings.gradle.kts", "include(\n\":base-lib\", // a comment\n\"app\")\nproject(\":app\").projectDir = file(\"apps/main\")"),
        ("gradle.properties", "hiddenVersion = 1"),
        ("gradle/libs.versions.toml", "[versions]\nv = '1'\n[libraries]\nmy-api = { module = 'g:api', version.ref = 'v' }\nbom = 'g:bom:1'\n[bundles]\nall = ['my-api']"),
        ("base-lib/build.gradle", "dependencies {\n api libs.bundles.all\n implementation group: 'g', name: 'hidden', version: hiddenVersion\n}"),
        ("base-lib/src/testFixtures/java/F.java", "class F {}"),
        ("apps/main/src/test/java/T.java", "class T extends F { Extra extra; }"),
        ("apps/main/extra/Extra.java", "class Extra {}"),
        (
            "apps/main/build.gradle.kts",
            "val low = \"1\"\nsourceSets[\"main\"].java.srcDir(\"extra\")\ndependencies {\n implementation(platform(libs.bom))\n implementation(projects.baseLib)
             implementation(\"g:shared:$low\")\n runtimeOnly(\"g:unused:1\")\n testImplementation(testFixtures(project(\":base-lib\")))
             testImplementation(\"g:pinned\") { exclude(module = \"out\") }\n}",
        ),
    ]);
    let publish = |head: &str, list: &[&str]| publish(&project, "../.gradle/caches/modules-2/files-2.1", head, list);
    publish("g:api:1", &["g:shared:2"]);
    publish("g:pinned:3", &["g:out:1"]);
    publish(&format!("g:bom:1 <dependencyManagement>{}</dependencyManagement>", dependencies(&["g:pinned:3"])), &[]);
    ["g:hidden:1", "g:shared:1", "g:shared:2", "g:pinned:4"].iter().for_each(|it| publish(it, &[]));
    expect![[r#"
        : sees [] []
        :base-lib sees [] [api-1.jar shared-2.jar hidden-1.jar]
        :base-lib (testFixtures) sees [:base-lib] [api-1.jar shared-2.jar hidden-1.jar]
        :app sees [:base-lib] [shared-2.jar api-1.jar]
        :app (test) sees [:app :base-lib (testFixtures) :base-lib] [pinned-3.jar shared-2.jar api-1.jar]
        missing: []"#]]
    .assert_eq(&model(&project));
    assert_eq!(project.json(&["doctor"])["unresolved"], 0);
}

#[test]
fn gradle_dependencies_come_out_of_maps_lists_and_constants() {
    let project = Project::new(&[
        ("settings.gradle", "include 'core:api', 'app'\nproject(':core:api').name = 'core-api'"),
        (
            "gradle/dependencies.gradle",
            "ext { versions = [:]\n libs = [:] }\nversions['b'] = '2'\nversions += [\n a: '1', // a comment\n]
             if (other) { versions.suffix = compute() } else { versions.suffix = 'x' }
             libs += [a: \"g:a:$versions.a\", web: [b: \"g:b:${versions['b']}\", c: 'g:c:' + versions.a], odd: \"g:odd_$versions.suffix:1\",
                      loose: \"g:loose:${compute()}\"]
             ext.testing = [libs.web.c, 'g:d:1']",
        ),
        (
            "build.gradle",
            "apply from: \"$rootDir/gradle/dependencies.gradle\"
             project(':core:core-api') { dependencies { api libs.a\n implementation libs.web.b, libs.odd, libs['loose']\n implementation testing } }",
        ),
        ("buildSrc/src/main/kotlin/Libs.kt", "object Libs {\n const val e = \"g:e:${Versions.e}\"\n}\nobject Versions {\n const val e = \"1\"\n}"),
        ("app/build.gradle.kts", "dependencies { implementation(Libs.e) }"),
    ]);
    let all = ["g:a:1", "g:a:9", "g:b:2", "g:b:9", "g:c:1", "g:c:9", "g:d:1", "g:e:1", "g:e:9", "g:loose:7"];
    all.iter().for_each(|it| publish(&project, "../.m2/repository", it, &[]));
    // With a `buildSrc`, all modules see everything, after what they declare.
    expect![[r#"
        : sees [:core:core-api :app] [a-1.jar b-2.jar loose-7.jar c-1.jar d-1.jar e-1.jar]
        :core:core-api sees [: :app] [a-1.jar b-2.jar loose-7.jar c-1.jar d-1.jar e-1.jar]
        :app sees [: :core:core-api] [e-1.jar a-1.jar b-2.jar loose-7.jar c-1.jar d-1.jar]
        missing: []"#]]
    .assert_eq(&model(&project));
}

#[test]
fn gradle_lists_keep_their_items_apart_and_leave_argument_names_alone() {
    let project = Project::new(&[
        ("settings.gradle", "include 'a', 'b', 'app'"),
        ("a/src/test/java/T.java", "class T {}"),
        (
            "app/build.gradle",
            "version = \"1-${compute()}\"\nv = [one: '1'].asImmutable()\nall = ['g:x:1', project(':b')]
             dependencies {\n implementation all\n implementation group: 'g', name: 'y', version: v.one
             implementation(project(':a').sourceSets['test'].output)\n}",
        ),
    ]);
    ["g:x:1", "g:y:1", "g:y:9"].iter().for_each(|it| publish(&project, "../.m2/repository", it, &[]));
    let model = model(&project);
    assert!(model.contains(":app sees [:b :a (test) :a] [x-1.jar y-1.jar]"), "{model}");
}

#[test]
fn the_modules_of_a_dynamic_gradle_build_see_each_other_and_doctor_says_so() {
    let project = Project::new(&[
        ("settings.gradle", "['a', 'b'].each { include it }"),
        ("a/build.gradle", ""),
        ("b/build.gradle", ""),
        ("a/src/main/java/A.java", "class A extends B {}"),
        ("b/src/main/java/B.java", "class B {}"),
    ]);
    assert!(project.out(&["refs", "B"]).starts_with("a/src/main/java/A.java"));
    assert!(
        project.out(&["doctor"]).contains("too dynamic to read (settings.gradle:1 computes the names of its projects)")
    );
}

#[cfg(unix)]
#[test]
fn only_sync_runs_the_wrapper_and_a_failure_says_what_it_printed() {
    let project = Project::new(&[
        ("pom.xml", &pom("p:app:1", &[])),
        ("mvnw", "echo ran > ../ran; echo '[ERROR] no luck'; exit 3"),
    ]);
    project.out(&["doctor"]);
    let mut server = settled_server(&project);
    assert!(!project.home.join("ran").exists());
    let error = server.try_request("workspace/executeCommand", json!({ "command": "thermos.sync" })).unwrap_err();
    assert!(
        error["message"].as_str().unwrap().contains("[ERROR] no luck") && project.home.join("ran").exists(),
        "{error}"
    );
}
