ascent::ascent! {
    relation edge(i64, i64);
    relation reach(i64, i64);
    reach(x, y) <-- edge(x, y);
    reach(x, z) <-- edge(x, y), reach(y, z);
}

fn main() {
    let n = 1200;
    let edge = (1..=n).flat_map(|i| [(i, i % n + 1), (i, i * 7 % n + 1)]).collect();
    let mut rules = AscentProgram { edge, ..AscentProgram::default() };
    rules.run();
    println!("{}.", rules.edge.len() + rules.reach.len());
}
