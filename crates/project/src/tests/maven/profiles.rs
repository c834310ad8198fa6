//! Profiles, and what Maven learns from outside the POMs.

use expect_test::expect;

use crate::tests::{check, read, read_with_environment};

#[test]
fn the_settings_move_the_repository_and_activate_profiles() {
    check(
        "
        //- pom.xml
        <project>«g:app:1»
          <properties><lib.version>1</lib.version></properties>
          <profiles><profile><id>work</id>
            <dependencies><dependency>«g:lib:${lib.version}»</dependency></dependencies>
          </profile></profiles>
        </project>
        //- ~/.m2/settings.xml
        <settings>
          <localRepository>${user.home}/jars</localRepository>
          <activeProfiles><activeProfile>work</activeProfile></activeProfiles>
          <profiles><profile><id>work</id> <properties><lib.version>2</lib.version></properties></profile></profiles>
        </settings>
        //- ~/jars/g/lib/2/lib-2.pom
        <project>«g:lib:2»</project>
        //- ~/jars/g/lib/2/lib-2.jar
        ",
        expect![[r#"
            g:app in src/main/java
              class path: lib-2.jar
            g:app (test) in src/test/java
              sees: g:app
              class path: lib-2.jar
        "#]],
    );
}

#[test]
fn broken_settings_are_a_warning() {
    check(
        "
        //- pom.xml
        <project>«g:app:1»</project>
        //- .mvn/maven.config
        --settings=team.xml
        //- team.xml
        <settings>
        ",
        expect![[r#"
            g:app in src/main/java
            g:app (test) in src/test/java
              sees: g:app
            Warning: team.xml:2: the root node was opened but never closed
        "#]],
    );
}

#[test]
fn a_profile_is_active_if_all_its_conditions_hold() {
    // The activation, the text of `.mvn/maven.config`, and the profile that is then active.
    let cases = [
        ("", "", "default"),
        ("", "-Ptried", "tried"),
        ("", "-P other,tried", "tried"),
        ("", "-P!default", "none"),
        ("<jdk>21</jdk>", "", "tried"),
        ("<jdk>21</jdk>", "-P!tried", "default"),
        ("<jdk>!21</jdk>", "", "default"),
        ("<jdk>[17,)</jdk>", "", "tried"),
        ("<jdk>[1.8,17)</jdk>", "", "default"),
        ("<os><family>os/2</family></os>", "", "default"),
        ("<os><family>!os/2</family></os>", "", "tried"),
        ("<property><name>ci</name></property>", "", "default"),
        ("<property><name>ci</name></property>", "-Dci", "tried"),
        ("<property><name>!ci</name></property>", "", "tried"),
        ("<property><name>ci</name> <value>a</value></property>", "-D ci=a", "tried"),
        ("<property><name>ci</name> <value>a</value></property>", "-Dci=b", "default"),
        ("<property><name>ci</name> <value>!a</value></property>", "-Dci=b", "tried"),
        ("<file><exists>${basedir}/pom.xml</exists></file>", "", "tried"),
        ("<file><missing>pom.xml</missing></file>", "", "default"),
        ("<jdk>21</jdk> <file><exists>absent</exists></file>", "", "default"),
    ];
    for (activation, config, expected) in cases {
        let project = read(&format!(
            "
            //- pom.xml
            <project>«g:app:1»
              <properties><maven.compiler.release>none</maven.compiler.release></properties>
              <profiles>
                <profile><id>tried</id> <activation>{activation}</activation>
                  <properties><maven.compiler.release>tried</maven.compiler.release></properties>
                </profile>
                <profile><id>default</id> <activation><activeByDefault>true</activeByDefault></activation>
                  <properties><maven.compiler.release>default</maven.compiler.release></properties>
                </profile>
              </profiles>
            </project>
            //- .mvn/maven.config
            {config}
            "
        ));
        assert_eq!(project.modules[0].release.as_deref(), Some(expected), "`{activation}` with `{config}`");
    }
}

#[test]
fn maven_opts_set_properties() {
    let files = "
        //- pom.xml
        <project>«g:app:${revision}» <dependencies><dependency>«g:lib:${project.version}»</dependency></dependencies></project>
        ";
    let project = read_with_environment(files, |name| (name == "MAVEN_OPTS").then(|| "-Xmx1g -Drevision=7".into()));
    assert_eq!(project.missing, ["g:lib:7"]);
}
