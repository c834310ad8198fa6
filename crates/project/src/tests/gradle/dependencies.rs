//! Notations, variables, catalogs, platforms and the choice of versions.

use expect_test::expect;

use crate::tests::{check, read};

#[test]
fn files_and_classifiers_name_jars() {
    check(
        "
        //- build.gradle
        dependencies {
            implementation files('one.jar')
            implementation fileTree(dir: 'libs', include: ['*.jar'])
            implementation 'g:native:1:linux'
        }
        //- one.jar
        //- libs/two.jar
        //- libs/two-sources.jar
        //- gradle g:native:1
        //- ~/.m2/repository/g/native/1/native-1-linux.jar
        ",
        expect![[r#"
            : in src/main/java
              class path: one.jar, two.jar, native-1-linux.jar
        "#]],
    );
}

#[test]
fn catalogs_give_libraries_bundles_and_versions() {
    check(
        r#"
        //- settings.gradle.kts
        dependencyResolutionManagement { versionCatalogs { create("tools") { from(files("tools.toml")) } } }
        //- gradle/libs.versions.toml
        [versions]
        shared = "2"
        [libraries]
        plain-text = "g:plain:1"
        referring = { module = "g:referring", version.ref = "shared" }
        rich = { group = "g", name = "rich", version = { strictly = "3" } }
        [bundles]
        both = ["referring", "rich"]
        //- tools.toml
        libraries.tool = "g:tool:4"
        //- build.gradle.kts
        dependencies {
            implementation(libs.plain.text)
            implementation(libs.bundles.both)
            implementation(tools.tool)
            implementation("g:other:${libs.versions.shared.get()}")
        }
        "#,
        expect![[r#"
            : in src/main/java
            missing: g:other:2, g:plain:1, g:referring:2, g:rich:3, g:tool:4
        "#]],
    );
}

#[test]
fn the_objects_of_build_src_hold_constants() {
    check(
        r#"
        //- buildSrc/src/main/kotlin/Dependencies.kt
        object Libraries {
            object Json { const val core = "g:json:${Versions.json}" }
        }
        object Versions { const val json = "2" }
        //- build.gradle.kts
        dependencies { implementation(Libraries.Json.core) }
        "#,
        expect![[r#"
            : in src/main/java
            missing: g:json:2
            Note: the Gradle build is too dynamic to read (buildSrc holds plugins that can add dependencies), so its modules all see each other. `thermos sync` asks Gradle for the exact class paths
        "#]],
    );
}

#[test]
fn platforms_constraints_and_spring_boot_give_versions() {
    check(
        "
        //- build.gradle
        plugins { id 'org.springframework.boot' version '3' }
        dependencies {
            implementation platform('g:bom:1')
            constraints { implementation 'g:constrained:1' }
            implementation 'g:constrained', 'g:managed', 'g:starter'
        }
        //- gradle g:bom:1
        <packaging>pom</packaging>
        <dependencyManagement><dependencies><dependency>«g:managed:2»</dependency></dependencies></dependencyManagement>
        //- gradle org.springframework.boot:spring-boot-dependencies:3
        <packaging>pom</packaging>
        <dependencyManagement><dependencies><dependency>«g:starter:3»</dependency></dependencies></dependencyManagement>
        //- gradle g:constrained:1 g:constrained:9 g:managed:2 g:managed:9 g:starter:3 g:starter:9
        ",
        expect![[r#"
            : in src/main/java
              class path: constrained-1.jar, managed-2.jar, starter-3.jar
        "#]],
    );
}

#[test]
fn the_highest_version_wins_and_exclusions_hold() {
    check(
        "
        //- build.gradle
        dependencies {
            implementation 'g:lib:1'
            implementation('g:user:1') { exclude module: 'excluded' }
            implementation 'g:dynamic:1.+'
            implementation 'g:replaced:1'
        }
        //- gradle g:user:1
        <dependencies>
          <dependency>«g:lib:2»</dependency>
          <dependency>«g:excluded:1»</dependency>
          <dependency>«g:runtime:1» <scope>runtime</scope></dependency>
        </dependencies>
        //- gradle g:lib:1 g:excluded:1 g:runtime:1 g:dynamic:1.9 g:dynamic:2.0 g:replaced:5
        //- maven g:lib:2 g:dynamic:1.10
        ",
        expect![[r#"
            : in src/main/java
              class path: lib-2.jar, user-1.jar, dynamic-1.10.jar, replaced-5.jar
        "#]],
    );
}

/// With empty repositories, all that a script asks for is missing.
#[test]
fn coordinates_come_out_of_literals_variables_maps_and_lists() {
    // What comes before the `dependencies` block, what is in it, and the coordinates.
    let cases = [
        ("", "implementation 'g:a:1'", "g:a:1"),
        ("", r#"compileOnly("g:a:1@jar")"#, "g:a:1"),
        ("", "api 'g:a:1!!', 'g:b:2'", "g:a:1 g:b:2"),
        ("", "api group: 'g', name: 'a', version: '1'", "g:a:1"),
        ("", r#"api(group = "g", name = "a", version = "1")"#, "g:a:1"),
        ("", r#"add("api", "g:a:1")"#, "g:a:1"),
        ("", r#""api"("g:a:1")"#, "g:a:1"),
        ("", "if (ci) { api 'g:a:1' } else { api 'g:b:2' }", "g:a:1 g:b:2"),
        ("", "/* api 'g:a:1' */ api 'g:b:2' // api 'g:c:3'\n", "g:b:2"),
        ("", r#"api "g:a:$fromProperties""#, "g:a:7"),
        ("", r#"api("g:a:${property("fromProperties")}")"#, "g:a:7"),
        ("", r#"api "g:a:$unknown""#, "g:a"),
        ("def v = '1'", r#"api "g:a:$v""#, "g:a:1"),
        ("ext { v = '1' }", r#"api "g:a:${rootProject.ext.v}""#, "g:a:1"),
        ("ext.set('v', '1')", r#"api "g:a:$v""#, "g:a:1"),
        (r#"val v: String = "1""#, r#"api("g:a:$v")"#, "g:a:1"),
        (r#"val v by extra("1")"#, r#"api("g:a:$v")"#, "g:a:1"),
        (r#"extra["v"] = "1""#, r#"api("g:a:$v")"#, "g:a:1"),
        ("def v = '1'; def a = 'g:a:' + v", "api a", "g:a:1"),
        ("if (ci) { v = find() } else { v = '1' }", r#"api "g:a:$v""#, "g:a"),
        ("ext.versions = [a: '1']", r#"api "g:a:${versions['a']}""#, "g:a:1"),
        ("ext.deps = [json: [core: 'g:a:1']]", "api deps.json.core", "g:a:1"),
        (r#"val deps = mapOf("a" to "g:a:1")"#, r#"api(deps["a"])"#, "g:a:1"),
        ("def all = ['g:a:1']; all += ['g:b:2']", "api all", "g:a:1 g:b:2"),
        ("def all = ['g:a:1']; all = ['g:b:2']", "api all", "g:b:2"),
        (r#"val one = listOf("g:a:1"); val all = listOf(one, "g:b:2")"#, "api(all)", "g:a:1 g:b:2"),
    ];
    for (before, inside, expected) in cases {
        let project = read(&format!(
            "
            //- gradle.properties
            fromProperties = 7
            //- build.gradle
            {before}
            dependencies {{ {inside} }}
            "
        ));
        assert_eq!(project.missing.join(" "), expected, "`{before}` and `{inside}`");
        assert_eq!(project.problems, [], "`{before}` and `{inside}`");
    }
}
