use cadmium_runtime::Term;

fn send(_: impl Send) {}

fn main() {
    send(Term::atom("a"));
}
