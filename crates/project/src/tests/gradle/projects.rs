//! Included projects, source sets, and scripts that cannot be read.

use expect_test::expect;

use crate::tests::{check, read};

#[test]
fn the_settings_include_move_and_rename_projects() {
    check(
        r#"
        //- settings.gradle
        include 'app', ':libs:core',
            'moved'
        include("old")
        project(':moved').projectDir = file("$rootDir/elsewhere")
        project(':old').name = 'renamed'
        // include 'commented'
        "#,
        expect![[r#"
            : in src/main/java
            :app in app/src/main/java
            :libs:core in libs/core/src/main/java
            :moved in elsewhere/src/main/java
            :renamed in old/src/main/java
        "#]],
    );
}

#[test]
fn only_api_dependencies_are_passed_on() {
    check(
        r#"
        //- settings.gradle.kts
        include("app", "my-lib", "base")
        //- app/build.gradle.kts
        dependencies { implementation(projects.myLib) }
        //- my-lib/build.gradle.kts
        dependencies {
            api(project(":base"))
            api("g:exported:1")
            implementation("g:hidden:1")
            runtimeOnly("g:runtime:1")
        }
        //- gradle g:exported:1 g:hidden:1 g:runtime:1
        "#,
        expect![[r#"
            : in src/main/java
            :app in app/src/main/java
              sees: :my-lib, :base
              class path: exported-1.jar
            :my-lib in my-lib/src/main/java
              sees: :base
              class path: exported-1.jar, hidden-1.jar
            :base in base/src/main/java
        "#]],
    );
}

#[test]
fn the_root_script_configures_other_projects() {
    check(
        r#"
        //- settings.gradle
        include 'a', 'b'
        //- build.gradle
        buildscript { dependencies { compile 'g:plugin:1' } }
        allprojects { compileJava.options.encoding = 'UTF-8' }
        subprojects {
            sourceCompatibility = JavaVersion.VERSION_1_8
            apply from: "$rootDir/gradle/shared.gradle"
        }
        project(':b') { dependencies { implementation project(':a') } }
        //- gradle/shared.gradle
        dependencies { implementation 'g:shared:1' }
        //- b/build.gradle
        java { toolchain { languageVersion = JavaLanguageVersion.of(17) } }
        //- gradle g:shared:1
        "#,
        expect![[r#"
            : in src/main/java
              encoding: UTF-8
            :a in a/src/main/java
              class path: shared-1.jar
              encoding: UTF-8
              release: 1.8
            :b in b/src/main/java
              sees: :a
              class path: shared-1.jar
              encoding: UTF-8
              release: 17
        "#]],
    );
}

#[test]
fn source_sets_are_conventional_or_literal() {
    check(
        "
        //- build.gradle
        sourceSets {
            main { java { srcDirs 'extra', 'more' } }
            main.resources.srcDir 'not-java'
            integration.java.srcDir 'it'
        }
        dependencies {
            testImplementation 'g:junit:1'
            integrationImplementation 'g:containers:1'
        }
        //- src/test/java/ATest.java
        //- gradle g:junit:1 g:containers:1
        ",
        expect![[r#"
            : (integration) in src/integration/java, it
              sees: :, : (test)
              class path: containers-1.jar, junit-1.jar
            : in src/main/java, extra, more
            : (test) in src/test/java
              sees: :
              class path: junit-1.jar
        "#]],
    );
}

#[test]
fn test_fixtures_are_a_source_set_that_others_can_use() {
    check(
        r#"
        //- settings.gradle.kts
        include("lib")
        //- build.gradle.kts
        sourceSets.named("test") { java.srcDir("checks") }
        dependencies { testImplementation(testFixtures(project(":lib"))) }
        //- lib/src/testFixtures/java/Fixture.java
        "#,
        expect![[r#"
            : in src/main/java
            : (test) in src/test/java, checks
              sees: :, :lib (testFixtures), :lib
            :lib in lib/src/main/java
            :lib (testFixtures) in lib/src/testFixtures/java
              sees: :lib
        "#]],
    );
}

#[test]
fn a_computed_dependency_lets_all_modules_see_each_other() {
    check(
        "
        //- settings.gradle
        include 'a'
        //- build.gradle
        dependencies { implementation 'g:lib:1' }
        //- a/build.gradle
        dependencies {
            implementation chooseOne()
        }
        //- gradle g:lib:1
        ",
        expect![[r#"
            : in src/main/java
              sees: :a
              class path: lib-1.jar
            :a in a/src/main/java
              sees: :
              class path: lib-1.jar
            Note: the Gradle build is too dynamic to read (a/build.gradle:2 computes a dependency), so its modules all see each other. `thermos sync` asks Gradle for the exact class paths
        "#]],
    );
}

#[test]
fn projects_that_the_settings_compute_are_found_by_their_scripts() {
    check(
        "
        //- settings.gradle
        file('.').eachDir { include it.name }
        //- found/build.gradle
        ",
        expect![[r#"
            : in src/main/java
              sees: :found
            :found in found/src/main/java
              sees: :
            Note: the Gradle build is too dynamic to read (settings.gradle:1 computes the names of its projects), so its modules all see each other. `thermos sync` asks Gradle for the exact class paths
        "#]],
    );
}

#[test]
fn a_folder_with_both_builds_is_read_as_maven() {
    check(
        "
        //- pom.xml
        <project>«g:app:1»</project>
        //- build.gradle
        ",
        expect![[r#"
            g:app in src/main/java
            g:app (test) in src/test/java
              sees: g:app
        "#]],
    );
}

#[test]
fn a_half_written_file_is_reported_with_its_line() {
    let cases = [
        ("build.gradle", "dependencies {\n  implementation 'g:lib:1'", "build.gradle:3: a `{` is not closed"),
        ("build.gradle", "plugins { }\n}", "build.gradle:2: this `}` closes nothing"),
        ("build.gradle", "plugins { }\n<<<<<<< HEAD", "build.gradle:2: there is a merge conflict here"),
        ("build.gradle", &"a {".repeat(200), "build.gradle:1: blocks nest too deeply here"),
        ("gradle/libs.versions.toml", "[versions]\nlib =", "gradle/libs.versions.toml:2: "),
    ];
    for (file, text, expected) in cases {
        let project = read(&format!("//- settings.gradle\n//- {file}\n{text}"));
        let problem = &project.problems[0];
        assert_eq!(problem.severity, crate::Severity::BrokenBuild);
        assert!(problem.message.starts_with(expected), "`{text}` gives `{}`", problem.message);
    }
}

#[test]
fn a_script_can_end_anywhere() {
    let script = "ext { v = [a: \"${b['é']}\"] } /* c */ dependencies { api(\"g:a:$v.a\") { exclude group: 'x' } }";
    for (end, _) in script.char_indices() {
        let project = read(&format!("//- build.gradle\n{}", &script[..end]));
        assert_eq!(project.modules[0].name, ":", "{}", &script[..end]);
    }
}

#[test]
fn generated_sources_are_below_the_build_directory() {
    let project = read("//- build.gradle\n");
    assert_eq!(project.outputs, ["build"]);
    let roots = ["src/main/java", "build/generated", "build/generated-sources", "build/generated-src"];
    assert_eq!(project.modules[0].roots, roots);
}
