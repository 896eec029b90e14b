ascent::ascent! {
    relation child(i64, i64);
    relation same(i64, i64);
    same(x, y) <-- same(p, q), child(x, p), child(y, q);
}

fn main() {
    let child = (2..=1000).flat_map(|i| [(i, i / 2), (i, i / 3 + 1)]).collect();
    let mut rules = AscentProgram { child, same: vec![(1, 1)], ..AscentProgram::default() };
    rules.run();
    println!("{}.", rules.child.len() + rules.same.len());
}
