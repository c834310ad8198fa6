@A package p;
import a.B;
@A module m { exports p to n; provides S with P; }
@A(v) sealed class C<@A T extends B> extends S implements I permits P {
  @A(k = {v}) int field = 1;
  static {}
  public <U> R method(final P p) throws E {}
  G<? super @A B[]> types;
  C() { outer.<T>super(a); }
}
record R(C c) {}
enum E { @A K(a) {} }
void statements() {
  if (c) s(); else if (d) ; else {}
  while (c) break l;
  do {} while (c);
  for (i = 0; c; u++) {}
  l: for (T v : all) return v;
  switch (s) { case R(_) when g -> throw e; default: yield v; }
  try (r) {} catch (A | B e) {} finally {}
  synchronized (lock) {}
  assert c : message;
}
Object[] expressions = {
  Q.this.name, r.<T>name(a), outer.new <T>C(a) {}, new E[n][] {}, array[index], a + b, c ? t : f,
  v instanceof T, (A & B) (v), p -> body, Q::<T>name, T.class
};
