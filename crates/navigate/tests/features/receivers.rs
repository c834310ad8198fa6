//! Which calls belong to a method, the calls that are not written, and the functions that implement one.

use crate::fixture::{Fixture, definitions};

#[track_caller]
fn references(text: &str) {
    Fixture::new(text).check(|navigator, selection| navigator.references(selection, false));
}

#[track_caller]
fn implementations(text: &str) {
    Fixture::new(text).check(|navigator, selection| navigator.implementations(selection));
}

#[test]
fn a_call_belongs_to_a_method_only_if_its_receiver_could_be_of_that_class() {
    references(
        "
        //- Crud.java
        abstract class Crud<T> { public void $2save(T t) {} }
        class Orders extends Crud<Integer> {}
        //- Users.java
        class Users extends Crud<String> {
            public void $1save(String t) { super.«2save(t); }
            public String $3toString() { return \"users\"; }
        }
        //- App.java
        class App {
            <C extends Orders> void run(Users users, Orders orders, Crud<String> any, C bounded, Object o, int[] array) {
                users.«1«2save(\"a\");
                orders.«2save(1);
                any.«1«2save(\"a\");
                bounded.«2save(1);
                orders.toString();
                array.toString();
                any.«3toString();
                o.«3toString();
            }
        }",
    );
}

#[test]
fn an_interface_counts_as_a_receiver_if_a_subclass_implements_it() {
    references(
        "
        //- Base.java
        class Base { public String $0toString() { return \"\"; } }
        interface Joined {}
        interface Apart {}
        //- Both.java
        class Both { Object make() { class Local extends Base implements Joined {} } }
        //- Use.java
        class Use { void go(Joined joined, Apart apart) { joined.«toString(); apart.toString(); } }",
    );
}

#[test]
fn the_implementations_at_a_call_are_those_that_its_receiver_can_reach() {
    implementations(
        "
        class Crud { void «1«3«4save() {} }
        class Orders extends Crud {}
        class Urgent extends Orders { void «1«3save() {} }
        class Users extends Crud { void «2«3save() { super.$4save(); } }
        class App {
            void run(Orders orders, Users users, Crud any) {
                orders.$1save();
                users.$2save();
                any.$3save();
                new Orders() { void «1«3save() {} };
                new Crud() { void «3save() {} };
            }
        }",
    );
}

#[test]
fn a_constructor_is_called_by_subclasses_that_name_no_other() {
    references(
        "
        //- Base.java
        class Base {
            $0Base() {}
            Base(int size) {}
        }
        //- Kids.java
        class Written extends Base {
            «Written() {}
            Written(int size) { super(size); }
            Written(long size) { this(); }
        }
        class «Default extends Base {}",
    );
}

#[test]
fn resources_loops_and_annotations_use_members_that_they_do_not_spell() {
    references(
        "
        //- Connection.java
        class Connection implements Iterable<String> {
            public void $1close() {}
            public Object $2iterator() { return null; }
        }
        @interface Tag { String $3value(); }
        //- Use.java
        @«3Tag(\"a\")
        class Use {
            void go(Connection given, String[] array) {
                try (Connection «1made = new Connection(); «1given) {
                    «2for (String row : made) {}
                    for (String row : array) {}
                }
            }
        }",
    );
}

#[test]
fn an_implicit_call_is_among_the_callees() {
    let fixture = Fixture::new("class Base { Base() {} } class Kid extends Base { $0Kid() {} }");
    let callees = fixture.ask(|navigator, selection| navigator.callees(selection));
    assert_eq!(callees.iter().map(|it| it.item.qualified_name()).collect::<Vec<_>>(), ["Base#Base()"]);
}

#[test]
fn lambdas_and_method_references_are_implementations() {
    implementations(
        "
        //- Listener.java
        interface $1Listener { void $2on(int n); }
        interface «1Loud extends Listener {}
        class Bus {
            void listen(Listener any, Loud loud) { any.$3on(1); loud.$4on(1); }
        }
        //- Use.java
        class Use {
            void start(Bus bus) {
                bus.listen(n /* -> */ «1«2«3-> {}, this«1«2«3«4::handle);
                Listener typed = (int n) «1«2«3-> {};
                Runnable other = () -> {};
            }
            void handle(int n) {}
        }",
    );
}

#[test]
fn an_arrow_leads_to_the_method_that_it_implements() {
    definitions("interface Listener { void «on(int n); } class Use { Listener it = n $0-> {}; }");
}
