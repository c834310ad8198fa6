//! Scopes, exclusions, mediation, dependency management and versions.

use expect_test::expect;

use crate::tests::check;

#[test]
fn scopes_decide_who_sees_a_dependency_and_what_it_passes_on() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«g:compile:1»</dependency>
          <dependency>«g:provided:1» <scope>provided</scope></dependency>
          <dependency>«g:runtime:1» <scope>runtime</scope></dependency>
          <dependency>«g:test:1» <scope>test</scope></dependency>
          <dependency>«g:system:1» <scope>system</scope> <systemPath>${basedir}/system.jar</systemPath></dependency>
        </dependencies></project>
        //- system.jar
        //- maven g:compile:1
        <dependencies>
          <dependency>«g:its-compile:1»</dependency>
          <dependency>«g:its-runtime:1» <scope>runtime</scope></dependency>
          <dependency>«g:its-provided:1» <scope>provided</scope></dependency>
          <dependency>«g:its-test:1» <scope>test</scope></dependency>
          <dependency>«g:its-optional:1» <optional>true</optional></dependency>
        </dependencies>
        //- maven g:provided:1 g:runtime:1 g:test:1 g:its-compile:1 g:its-runtime:1
        ",
        expect![[r#"
            g:app in src/main/java
              class path: compile-1.jar, its-compile-1.jar, provided-1.jar, system.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: compile-1.jar, its-compile-1.jar, its-runtime-1.jar, provided-1.jar, runtime-1.jar, test-1.jar, system.jar
        "#]],
    );
}

#[test]
fn a_transitive_dependency_gets_the_widest_scope_and_a_direct_one_keeps_its_own() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«g:for-tests:1» <scope>test</scope></dependency>
          <dependency>«g:for-main:1»</dependency>
          <dependency>«g:direct:1» <scope>test</scope></dependency>
        </dependencies></project>
        //- maven g:for-tests:1 g:for-main:1
        <dependencies><dependency>«g:shared:1»</dependency> <dependency>«g:direct:1»</dependency></dependencies>
        //- maven g:shared:1 g:direct:1
        ",
        expect![[r#"
            g:app in src/main/java
              class path: shared-1.jar, for-main-1.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: for-tests-1.jar, shared-1.jar, for-main-1.jar, direct-1.jar
        "#]],
    );
}

#[test]
fn exclusions_hold_for_all_below() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«g:top:1» <exclusions>
            <exclusion>«g:excluded»</exclusion> <exclusion>«other:*»</exclusion>
          </exclusions></dependency>
        </dependencies></project>
        //- maven g:top:1
        <dependencies><dependency>«g:middle:1»</dependency> <dependency>«other:any:1»</dependency></dependencies>
        //- maven g:middle:1
        <dependencies><dependency>«g:excluded:1»</dependency> <dependency>«g:kept:1»</dependency></dependencies>
        //- maven g:excluded:1 g:kept:1 other:any:1
        ",
        expect![[r#"
            g:app in src/main/java
              class path: top-1.jar, middle-1.jar, kept-1.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: top-1.jar, middle-1.jar, kept-1.jar
        "#]],
    );
}

#[test]
fn the_nearest_version_wins_and_then_the_first() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«g:first:1»</dependency> <dependency>«g:second:1»</dependency> <dependency>«g:near:1»</dependency>
        </dependencies></project>
        //- maven g:first:1
        <dependencies><dependency>«g:near:2»</dependency> <dependency>«g:tie:1»</dependency></dependencies>
        //- maven g:second:1
        <dependencies><dependency>«g:tie:2»</dependency> <dependency>«g:first:1»</dependency></dependencies>
        //- maven g:near:1 g:near:2 g:tie:1 g:tie:2
        ",
        expect![[r#"
            g:app in src/main/java
              class path: first-1.jar, tie-1.jar, second-1.jar, near-1.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: first-1.jar, tie-1.jar, second-1.jar, near-1.jar
        "#]],
    );
}

#[test]
fn own_management_wins_over_boms_and_the_first_bom_over_the_second() {
    check(
        "
        //- pom.xml
        <project>«g:app:1»
          <dependencyManagement><dependencies>
            <dependency>«g:bom:1» <type>pom</type> <scope>import</scope></dependency>
            <dependency>«g:second-bom:1» <type>pom</type> <scope>import</scope></dependency>
            <dependency>«g:own:1» <scope>test</scope></dependency>
          </dependencies></dependencyManagement>
          <dependencies>
            <dependency>«g:own»</dependency> <dependency>«g:imported»</dependency> <dependency>«g:stated:1»</dependency>
          </dependencies>
        </project>
        //- maven g:bom:1
        <packaging>pom</packaging>
        <dependencyManagement><dependencies>
          <dependency>«g:own:2»</dependency> <dependency>«g:imported:2»</dependency> <dependency>«g:stated:2»</dependency>
        </dependencies></dependencyManagement>
        //- maven g:second-bom:1
        <packaging>pom</packaging>
        <dependencyManagement><dependencies>
          <dependency>«g:imported:3»</dependency> <dependency>«g:transitive:3»</dependency>
          <dependency>«g:second-bom:1» <type>pom</type> <scope>import</scope></dependency>
        </dependencies></dependencyManagement>
        //- maven g:stated:1
        <dependencies><dependency>«g:transitive:1»</dependency></dependencies>
        //- maven g:own:1 g:own:2 g:imported:2 g:imported:3 g:stated:2 g:transitive:1 g:transitive:3
        ",
        expect![[r#"
            g:app in src/main/java
              class path: imported-2.jar, stated-1.jar, transitive-3.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: own-1.jar, imported-2.jar, stated-1.jar, transitive-3.jar
        "#]],
    );
}

#[test]
fn a_range_takes_the_highest_version_on_the_machine() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«g:numbers:[1,2)»</dependency>
          <dependency>«g:qualifiers:[1,)»</dependency>
          <dependency>«g:exact:[1]»</dependency>
          <dependency>«g:too-old:(1,)»</dependency>
        </dependencies></project>
        //- maven g:numbers:1.9 g:numbers:1.10 g:numbers:2.0
        //- maven g:qualifiers:2-beta g:qualifiers:2-RC1 g:qualifiers:1.5
        //- maven g:exact:1 g:exact:2 g:too-old:1
        ",
        expect![[r#"
            g:app in src/main/java
              class path: numbers-1.10.jar, qualifiers-2-RC1.jar, exact-1.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: numbers-1.10.jar, qualifiers-2-RC1.jar, exact-1.jar
            missing: g:too-old:(1,)
        "#]],
    );
}

#[test]
fn relocations_classifiers_and_pom_dependencies_are_followed() {
    check(
        "
        //- pom.xml
        <project>«g:app:1» <dependencies>
          <dependency>«old:moved:1»</dependency>
          <dependency>«g:native:1» <classifier>linux</classifier></dependency>
          <dependency>«g:group:1» <type>pom</type></dependency>
        </dependencies></project>
        //- maven old:moved:1
        <distributionManagement><relocation>«g:arrived»</relocation></distributionManagement>
        //- maven g:group:1
        <packaging>pom</packaging> <dependencies><dependency>«g:member:1»</dependency></dependencies>
        //- maven g:arrived:1 g:native:1 g:member:1
        //- ~/.m2/repository/g/native/1/native-1-linux.jar
        ",
        expect![[r#"
            g:app in src/main/java
              class path: arrived-1.jar, native-1-linux.jar, member-1.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: arrived-1.jar, native-1-linux.jar, member-1.jar
        "#]],
    );
}
