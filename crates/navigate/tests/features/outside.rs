//! Uses in other languages and in resources.

use crate::fixture::Fixture;

const LAMP: &str = "
//- src/main/java/lib/Lamp.java
package lib;
public class Lamp {
    public static final int WATTS = 40;
    private int age;
    public Lamp() {}
    public static Lamp create() { return null; }
    public void glow() {}
    public void switchOff() {}
    public String getColour() { return null; }
    public void setColour(String colour) {}
    public boolean isOn() { return true; }
    public static class Bulb {}
}
//- src/main/java/lib/DeskLamp.java
package lib;
public class DeskLamp extends Lamp {}
//- src/main/java/shop/Shop.java
package shop;
public class Shop {
    public lib.Lamp newest() { return null; }
}
";

/// With the cursor in `LAMP` at the last word of `declaration`.
fn fixture(declaration: &str, files: &str) -> Fixture {
    let (start, name) = declaration.rsplit_once(' ').unwrap();
    let java = LAMP.replacen(declaration, &format!("{start} $0{name}"), 1);
    Fixture::new(&format!("{java}{}", files.trim_start()))
}

#[track_caller]
fn references(declaration: &str, files: &str) {
    fixture(declaration, files).check(|navigator, selection| {
        let places = navigator.possible_references(selection, &[])?;
        Ok(places.into_iter().map(|place| place.location).collect())
    });
}

#[track_caller]
fn callers(declaration: &str, files: &str) {
    fixture(declaration, files).check(|navigator, selection| {
        Ok(navigator.possible_callers(selection, &[])?.into_iter().map(|place| place.location).collect())
    });
}

#[track_caller]
fn implementations(declaration: &str, files: &str) {
    fixture(declaration, files).check(|navigator, selection| {
        Ok(navigator.possible_implementations(selection, &[])?.into_iter().map(|place| place.location).collect())
    });
}

#[test]
fn a_simple_name_counts_where_it_could_be_the_class() {
    references(
        "class Lamp",
        r#"
//- Imported.kt
import lib.«Lamp
// A Lamp, a lib.Lamp.
val lamp: «Lamp = load("lib.«Lamp", "Lamp") as other.Lamp
//- Aliased.kt
import lib.«Lamp as Light
val lamp: «Light = Lamp()
//- SamePackage.kt
package lib
val lamp = «Lamp()
//- Hidden.kt
package lib
import other.Lamp
val lamp = Lamp()
//- Unrelated.kt
val lamp = Lamp()
//- OnDemand.groovy
import lib.*
«Lamp lamp
//- Selectors.scala
import lib.{
  Desk, «Lamp
}
val lamp = new «Lamp
//- page.jsp
<%@ page import="java.util.*, lib.«Lamp" %>
<p>Lamp</p> <% «Lamp lamp = null; %>
"#,
    );
}

#[test]
fn a_nested_class_is_reached_through_its_owner() {
    references(
        "class Bulb",
        "
//- A.kt
import lib.Lamp
val bulbs = listOf(Lamp.«Bulb(), lib.Lamp.«Bulb(), Torch.Bulb(), Bulb())
//- B.groovy
class B extends lib.Lamp {
    «Bulb spare
}
",
    );
}

#[test]
fn a_common_name_needs_a_tie_to_the_class() {
    references(
        "void glow",
        r#"
//- Named.kt
fun dusk(it: lib.Lamp, glow: Int) {
    it?.«glow() // it.glow()
    println("glow()" + glow + it.glow)
    run(it::«glow)
}
//- Subclass.groovy
new lib.DeskLamp().with { «glow() }
//- Infix.scala
def dusk(it: lib.Lamp) = it «glow ()
//- Supplied.kt
fun dusk(it: shop.Shop) = it.newest().«glow()
//- NamedLikeIt.kt
fun dusk(porch: Porch) = porch.hallLamp.«glow()
//- Unrelated.kt
fun dusk(it: shop.Shop, worm: Worm) = worm.glow()
//- layout.xml
<Button android:text="glow" android:onClick="«glow"/>
"#,
    );
}

#[test]
fn a_distinctive_name_needs_none() {
    references(
        "void switchOff",
        "//- A.kt\nfun dawn() = all().first().«switchOff()\n//- build.gradle\ntask.switchOff()",
    );
    references(
        "void switchOff",
        "//- A.kt\nfun dawn() = all().first().switchOff()\n//- Radio.java\nclass Radio { void switchOff() {} }",
    );
}

#[test]
fn accessors_are_properties() {
    let files = r##"
//- A.kt
fun paint(it: lib.Lamp, colour: String) {
    it.WRITEcolour = colour
    println(it.READcolour)
}
//- B.groovy
new lib.Lamp(WRITEcolour: 'red')
//- page.jsp
<p>colour: #{lamp.READcolour}</p>
//- beans.xml
<bean id="colour" class="lib.DeskLamp" p:WRITEcolour="red"/>
//- other.xml
<bean class="lib.Torch"><property name="colour"/></bean>
"##;
    references("String getColour", &files.replace("READ", "«").replace("WRITE", ""));
    references("void setColour", &files.replace("READ", "").replace("WRITE", "«"));
    references("boolean isOn", "//- A.kt\nval lit = lib.Lamp().«isOn\n//- B.groovy\nassert new lib.Lamp().«on");
}

#[test]
fn a_private_member_counts_only_in_resources() {
    references(
        "int age",
        r#"
//- A.kt
val age = lib.Lamp().age
//- Lamp.hbm.xml
<class name="lib.Lamp"><property name="«age" column="age"/></class>
//- settings.yml
type: lib.Lamp
age: 3
"#,
    );
}

#[test]
fn a_static_member_is_not_another_class_s() {
    references("Lamp create", "//- A.kt\nimport lib.Lamp\nval both = Lamp.«create() to Torch.create()");
    references(
        "int WATTS",
        "//- A.kt\nimport lib.Lamp.«WATTS\nval twice = 2 * «WATTS\n//- a.xml\n<a>lib.Lamp.«WATTS</a>",
    );
}

#[test]
fn callers_and_implementations_are_told_apart() {
    let files = r#"
//- A.kt
import lib.Lamp
class Lantern(val spare: Lamp, size: Int) : Comparable<Lamp>, NEWSUBLamp() {
    override fun OVERglow() = spare.CALLglow()
}
class Reading : lib.SUBDeskLamp()
fun make(): Lamp {
    return NEWLamp()
}
//- B.groovy
class B extends lib.NEWSUBLamp {
    void OVERglow() {
    }
}
//- beans.xml
<bean class="lib.Lamp" init-method="glow"/>
"#;
    let marking = |wanted: &str| {
        let text = files.replace(wanted, "«");
        ["NEW", "SUB", "OVER", "CALL"].iter().fold(text, |text, mark| text.replace(mark, ""))
    };
    callers("public Lamp", &marking("NEW"));
    callers("void glow", &marking("CALL"));
    implementations("class Lamp", &marking("SUB"));
    implementations("void glow", &marking("OVER"));
}

#[test]
fn a_resource_means_the_class_of_its_own_project() {
    references(
        "class Lamp",
        "
//- src/main/resources/META-INF/services/lib.Lamp
«# Providers
//- src/main/resources/META-INF/dubbo/internal/lib.Light
lamp=lib.«Lamp
//- sample/src/main/java/lib/Lamp.java
package lib;
public class Lamp {}
//- sample/src/main/resources/a.properties
lamp=lib.Lamp
",
    );
}
