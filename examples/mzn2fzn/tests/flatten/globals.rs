//! Each decomposition: at the root, negated and reified.

use crate::solving::{means, positively_means};

fn count(values: &[i64], value: i64) -> i64 {
    values.iter().filter(|&&other| other == value).count() as i64
}

fn distinct(values: &[i64]) -> bool {
    values.iter().all(|&value| count(values, value) == 1)
}

#[test]
fn all_different() {
    means(1..=3, "include \"alldifferent.mzn\"; alldifferent(x)", |x: [_; 3]| distinct(&x));
    means(0..=3, "include \"globals.mzn\"; all_different([a + b, c, 2])", |[a, b, c]| distinct(&[a + b, c, 2]));
    means(0..=2, "symmetric_all_different(x)", |x| x == [1, 2] || x == [2, 1]);
    means(0..=2, "alldifferent_except_0(x)", |x: [_; 3]| count(&x, 1) < 2 && count(&x, 2) < 2);
}

#[test]
fn counting() {
    means(0..=2, "count(x, a, b)", |x @ [a, b, _]| count(&x, a) == b);
    means(0..=2, "count(x, 1) > 1", |x: [_; 3]| count(&x, 1) > 1);
    means(0..=2, "count_leq(x, 1, 2)", |x: [_; 3]| 2 <= count(&x, 1));
    means(0..=2, "at_most(1, x, 0)", |x: [_; 3]| count(&x, 0) <= 1);
    means(0..=2, "among(a, x, {0, 2})", |x: [_; 3]| x[0] == 3 - count(&x, 1));
    means(0..=2, "nvalue(a, x)", |x: [_; 3]| (0..=2).filter(|v| x.contains(v)).count() as i64 == x[0]);
    means(0..=2, "sliding_sum(1, 2, 2, x)", |x: [_; 4]| x.windows(2).all(|w| (1..=2).contains(&(w[0] + w[1]))));
}

#[test]
fn global_cardinality() {
    let counted = |[a, b, c, d]: [i64; 4]| count(&[a, b], 1) == c && count(&[a, b], 2) == d;
    means(0..=2, "global_cardinality([a, b], [1, 2], [c, d])", counted);
    means(0..=2, "global_cardinality([a, b], [1, 2]) = [c, d]", counted);
    means(0..=2, "global_cardinality_closed([a, b], [1, 2], [c, d])", |x| counted(x) && x[0] * x[1] > 0);
    let bounded = |x: [i64; 3]| count(&x, 1) <= 1 && (1..=2).contains(&count(&x, 2));
    means(0..=2, "global_cardinality_low_up(x, [1, 2], [0, 1], [1, 2])", bounded);
    means(0..=2, "global_cardinality_low_up_closed(x, [1, 2], [0, 1], [1, 2])", |x| bounded(x) && !x.contains(&0));
}

#[test]
fn bin_packing() {
    let load = |a: i64, b: i64, bin: i64| i64::from(a == bin) + 2 * i64::from(b == bin);
    means(0..=3, "bin_packing_load([c, d], [a, b], [1, 2])", |[a, b, c, d]| {
        load(a, b, 1) == c && load(a, b, 2) == d && c + d == 3
    });
    means(1..=2, "bin_packing_load(x, [1, 2])[2] = 2", |x| x == [1, 2]);
    means(-1..=3, "knapsack([1, 2], [2, 1], [a, b], c, 3)", |x| x == [1, 1, 3]);
    means(0..=2, "bin_packing(2, x, [1, 2])", |[a, b]| a != b);
    means(0..=3, "bin_packing_capa([1, 3], x, [1, 2])", |[a, b]| b == 2 && (a == 1 || a == 2));
}

#[test]
fn ordering() {
    means(0..=2, "lex_less([a, b], [c, d])", |[a, b, c, d]| (a, b) < (c, d));
    means(0..=2, "lex_lesseq([a, b, c], [c, d, a])", |[a, b, c, d]| (a, b, c) <= (c, d, a));
    means(0..=1, "lex_less([a = 1, b = 1], [c = 1, d = 1, false])", |[a, b, c, d]| (a, b) <= (c, d));
    means(0..=2, "lex_chain_less([| a, b | c, d |])", |[a, b, c, d]| (a, c) < (b, d));
    means(0..=2, "maximum(a, [b, c, d])", |[a, b, c, d]| a == b.max(c).max(d));
    means(0..=2, "minimum(a, [b, c])", |[a, b, c]| a == b.min(c));
    means(0..=2, "arg_max(x) = 2", |[a, b, c]| b > a && b >= c);
    means(0..=2, "increasing(x)", |x: [_; 3]| x.is_sorted());
    means(0..=2, "sort([a, b], [c, d])", |[a, b, c, d]| c == a.min(b) && d == a.max(b));
    means(0..=2, "value_precede(1, 2, x)", |x: [_; 4]| x.iter().find(|&&v| v > 0) != Some(&2));
}

#[test]
fn element_and_table() {
    means(0..=3, "element(a, [b, 2], c)", |[a, b, c]| a == 1 && b == c || a == 2 && c == 2);
    means(0..=2, "table(x, [| 0, 1 | 2, 2 | 1, 0 | 5, 0 |])", |x| [[0, 1], [2, 2], [1, 0]].contains(&x));
    means(0..=1, "table([a = 1, b = 1], [| true, false |])", |x| x == [1, 0]);
}

#[test]
fn regular() {
    // Ones and twos, with no two twos in a row, ending in a one.
    means(0..=2, "regular(x, 2, 2, [| 1, 2 | 1, 0 |], 1, {1})", |x: [_; 4]| {
        !x.contains(&0) && x.windows(2).all(|pair| pair != [2, 2]) && x[3] == 1
    });
}

#[test]
fn inverse() {
    means(0..=2, "inverse([a, b], array1d(0..1, [c, d]))", |x| x == [0, 1, 1, 2] || x == [1, 0, 2, 1]);
    positively_means(1..=3, "inverse(x)[1] = 3", |x| x == [2, 3, 1] || x == [3, 2, 1]);
}

#[test]
fn long_tables() {
    let rows = [[0, 2], [1, 1], [1, 2], [2, 1]];
    means(-1..=3, "table(x, [| 0, 2 | 1, 1 | 1, 2 | 2, 1 |])", |x| rows.contains(&x));
    means(-1..=3, "table([a, 3], [| 0, 2 | 1, 1 | 1, 2 |])", |[_]| false);
    means(0..=1, "table([a = 1, b = 1], [| true, true | false, true | false, false |])", |[a, b]| a <= b);
    means(0..=2, "table(x, [| 0, 1 | 2, 2 | 1000, 1000 |])", |x| x == [0, 1] || x == [2, 2]);
}

#[test]
fn a_declaration_without_a_body_names_the_built_in() {
    means(1..=2, "predicate all_different_int(array[int] of var int: y); all_different_int(x)", |[a, b]| a != b);
}

/// The lengths of the cycles longer than one, if the successors are a permutation.
fn cycles(next: [i64; 4]) -> Option<Vec<usize>> {
    let cycle = |start: i64| {
        std::iter::successors(Some(start), move |&node| Some(next[node as usize - 1]).filter(|&n| n != start))
    };
    let leaders = (1..=4).filter(|&node| cycle(node).min() == Some(node));
    distinct(&next).then(|| leaders.map(|node| cycle(node).count()).filter(|&length| length > 1).collect())
}

#[test]
fn circuits() {
    means(1..=4, "circuit(x)", |x| cycles(x) == Some(vec![4]));
    means(1..=4, "subcircuit(x)", |x| cycles(x).is_some_and(|lengths| lengths.len() <= 1));
    means(1..=2, "circuit(x)", |[_]| false);
    means(0..=3, "circuit(array1d(0..2, x))", |x| x == [1, 2, 0] || x == [2, 0, 1]);
}

#[test]
fn cumulative() {
    let fits = |tasks: &[[i64; 3]], capacity: i64| {
        let usage =
            |time| tasks.iter().filter(|[s, d, _]| (*s..s + d).contains(&time)).map(|task| task[2]).sum::<i64>();
        tasks.iter().all(|task| usage(task[0]) <= capacity)
    };
    means(0..=3, "cumulative(x, [2, 2, 1], [1, 1, 2], 2)", |[a, b, c]| fits(&[[a, 2, 1], [b, 2, 1], [c, 1, 2]], 2));
    means(0..=2, "cumulative(x, [1, 1, 1], [2, 2, 2], 3)", |x: [_; 3]| distinct(&x));
    means(-1..=1, "cumulative([], [], [], a)", |[_]| true);
    means(0..=2, "cumulative([a, 1], [b, 2], [c, 1], d)", |[a, b, c, d]| fits(&[[a, b, c], [1, 2, 1]], d));
    means(0..=2, "cumulative([a, b], [c, 2], [2, 2], 3)", |[a, b, c]| fits(&[[a, c, 2], [b, 2, 2]], 3));
    means(0..=2, "cumulative([a, b, c], [1, 2, 9000], [1, 1, 1], 2)", |[a, b, c]| {
        fits(&[[a, 1, 1], [b, 2, 1], [c, 9000, 1]], 2)
    });
}

#[test]
fn no_overlap() {
    let apart = |s: i64, d: i64, t: i64, e: i64| s + d <= t || t + e <= s;
    means(0..=2, "diffn([a, b], [c, d], [2, 1], [1, 2])", |[a, b, c, d]| apart(a, 2, b, 1) || apart(c, 1, d, 2));
    means(0..=3, "disjunctive([a, b], [c, 2])", |[a, b, c]| c == 0 || apart(a, c, b, 2));
}
