use ascent::Dual;

ascent::ascent! {
    relation edge(i64, i64, i64);
    lattice path(i64, i64, Dual<i64>);
    path(x, y, Dual(*d)) <-- edge(x, y, d);
    path(x, z, Dual(a + b)) <-- edge(x, y, a), path(y, z, ?Dual(b));
}

fn main() {
    let n = 500;
    let edge = (1..=n).flat_map(|i| [(i, i % n + 1, i * 13 % 10 + 1), (i, i * 7 % n + 1, i * 11 % 17 + 1)]).collect();
    let mut rules = AscentProgram { edge, ..AscentProgram::default() };
    rules.run();
    println!("{}.", rules.edge.len() + rules.path.len());
}
