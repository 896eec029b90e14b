use cadmium_runtime::Term;

fn main() {
    let term = Term::atom("a");
    let view = term.view();
    drop(term);
    println!("{view:?}");
}
