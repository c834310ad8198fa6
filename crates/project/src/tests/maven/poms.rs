//! Modules, parents, properties and source folders.

use expect_test::expect;

use crate::tests::{check, read};

#[test]
fn modules_inherit_from_their_parent_and_see_each_other() {
    check(
        "
        //- pom.xml
        <project>«g:parent:1» <packaging>pom</packaging>
          <modules><module>core</module> <module>app/pom.xml</module></modules>
          <properties>
            <maven.compiler.release>17</maven.compiler.release>
            <project.build.sourceEncoding>ISO-8859-1</project.build.sourceEncoding>
          </properties>
          <dependencies><dependency>«g:everywhere:1»</dependency></dependencies>
        </project>
        //- core/pom.xml
        <project><parent>«g:parent:1»</parent> <artifactId>core</artifactId></project>
        //- app/pom.xml
        <project><parent>«g:parent:1»</parent> <artifactId>app</artifactId>
          <properties><maven.compiler.release>21</maven.compiler.release></properties>
          <dependencies>
            <dependency>«${project.groupId}:core:${project.version}»</dependency>
            <dependency>«g:core:1» <type>test-jar</type> <scope>test</scope></dependency>
          </dependencies>
        </project>
        //- maven g:everywhere:1
        ",
        expect![[r#"
            g:core in core/src/main/java
              class path: everywhere-1.jar
              encoding: ISO-8859-1
              release: 17
            g:core (test) in core/src/test/java
              sees: g:core
              class path: everywhere-1.jar
              encoding: ISO-8859-1
              release: 17
            g:app in app/src/main/java
              sees: g:core
              class path: everywhere-1.jar
              encoding: ISO-8859-1
              release: 21
            g:app (test) in app/src/test/java
              sees: g:app, g:core, g:core (test)
              class path: everywhere-1.jar
              encoding: ISO-8859-1
              release: 21
        "#]],
    );
}

#[test]
fn a_child_overrides_the_properties_of_a_parent_from_the_repository() {
    check(
        "
        //- pom.xml
        <project><parent>«g:parent:1»</parent> <artifactId>app</artifactId>
          <properties><minor>5</minor></properties>
        </project>
        //- maven g:parent:1
        <packaging>pom</packaging>
        <properties><minor>0</minor> <lib.version>1.${minor}</lib.version></properties>
        <dependencies><dependency>«g:lib:${lib.version}»</dependency></dependencies>
        //- maven g:lib:1.0 g:lib:1.5
        ",
        expect![[r#"
            g:app in src/main/java
              class path: lib-1.5.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: lib-1.5.jar
        "#]],
    );
}

#[test]
fn what_is_not_on_the_machine_is_missing() {
    check(
        "
        //- pom.xml
        <project><parent>«g:parent:1»</parent> <artifactId>app</artifactId>
          <properties><circle>${circle}</circle></properties>
          <dependencies>
            <dependency>«g:absent:1»</dependency>
            <dependency>«g:lib:${circle}»</dependency>
          </dependencies>
        </project>
        ",
        expect![[r#"
            g:app in src/main/java
            g:app (test) in src/test/java
              sees: g:app
            missing: g:absent:1, g:lib:${circle}, g:parent:1
        "#]],
    );
}

#[test]
fn source_folders_and_the_compiler_are_configured_in_the_build() {
    check(
        "
        //- pom.xml
        <project>«g:app:1»
          <properties><maven.compiler.source>8</maven.compiler.source></properties>
          <build>
            <sourceDirectory>${project.basedir}/source</sourceDirectory>
            <testSourceDirectory>checks</testSourceDirectory>
            <plugins>
              <plugin><artifactId>maven-compiler-plugin</artifactId>
                <configuration><source>11</source> <encoding>UTF-8</encoding></configuration>
              </plugin>
              <plugin><artifactId>build-helper-maven-plugin</artifactId>
                <executions><execution>
                  <goals><goal>add-test-source</goal></goals>
                  <configuration><sources><source>src/it/java</source></sources></configuration>
                </execution></executions>
              </plugin>
            </plugins>
          </build>
        </project>
        ",
        expect![[r#"
            g:app in source
              encoding: UTF-8
              release: 11
            g:app (test) in checks, src/it/java
              sees: g:app
              encoding: UTF-8
              release: 11
        "#]],
    );
}

#[test]
fn a_broken_pom_is_reported_and_the_others_are_read() {
    check(
        "
        //- pom.xml
        <project>«g:parent:1» <packaging>pom</packaging>
          <modules><module>cut</module> <module>merged</module> <module>other</module> <module>gone</module></modules>
        </project>
        //- cut/pom.xml
        <project>«g:cut:1»
          <dependencies></project>
        //- merged/pom.xml
        <project>
        <<<<<<< HEAD
        //- other/pom.xml
        <settings/>
        //- unlisted/pom.xml
        <project>«g:unlisted:1» <name>Bj&oslash;rn</name></project>
        //- unlisted/src/test/resources/pom.xml
        <project>«g:test-data:1»</project>
        ",
        expect![[r#"
            g:unlisted in unlisted/src/main/java
            g:unlisted (test) in unlisted/src/test/java
              sees: g:unlisted
            Warning: pom.xml lists the module `gone`, which has no POM
            BrokenBuild: cut/pom.xml:2: expected 'dependencies' tag, not 'project'
            BrokenBuild: merged/pom.xml:2: there is a merge conflict here
            BrokenBuild: other/pom.xml:1: this is a <settings>, not a <project>
        "#]],
    );
}

#[test]
fn generated_sources_are_below_the_build_directory() {
    let project = read(
        "
        //- pom.xml
        <project>«g:app:1» <build><directory>out</directory></build></project>
        ",
    );
    assert_eq!(project.outputs, ["out"]);
    assert_eq!(project.modules[0].roots, ["src/main/java", "out/generated-sources"]);
    assert_eq!(project.modules[1].roots, ["src/test/java", "out/generated-test-sources"]);
}
