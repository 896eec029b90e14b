//! Each operator and function on variables: at the root, negated and reified.

use crate::solving::means;

#[test]
fn comparisons() {
    means(-2..=3, "a = b", |[a, b]| a == b);
    means(-2..=3, "a != b + 1", |[a, b]| a != b + 1);
    means(-2..=3, "a < b", |[a, b]| a < b);
    means(-2..=3, "2 * a <= 3 * b - c", |[a, b, c]| 2 * a <= 3 * b - c);
    means(-2..=3, "a - b > b - a", |[a, b]| a > b);
    means(0..=2, "[a, b] > [c, 1]", |[a, b, c]| (a, b) > (c, 1));
    means(-2..=3, "a + b - a >= b", |[_, _]| true);
    means(-5..=5, "-3 * a <= 4 /\\ 2 * a < 7", |[a]| (-1..=3).contains(&a));
    means(-5..=5, "3 * a <= -4 \\/ -2 * a < -7 \\/ 2 * a = 3", |[a]| a <= -2 || a >= 4);
}

#[test]
fn membership() {
    means(-2..=3, "a in {-2, 0, 1}", |[a]| [-2, 0, 1].contains(&a));
    means(-2..=3, "a + b in 1..2", |[a, b]| (1..=2).contains(&(a + b)));
    means(-2..=3, "not (a + 1 in {0, 2, 3}) /\\ b > 0", |[a, b]| ![0, 2, 3].contains(&(a + 1)) && b > 0);
    means(-2..=3, "a in {}", |[_]| false);
}

#[test]
fn sets_that_depend_on_variables() {
    means(0..=3, "a in b..c", |[a, b, c]| (b..=c).contains(&a));
    means(0..=3, "a in {b, c + 1}", |[a, b, c]| a == b || a == c + 1);
    means(0..=3, "a in [{1}, {0, 2}][b]", |[a, b]| b == 1 && a == 1 || b == 2 && a % 2 == 0);
    means(0..=3, "card(if a > 1 then {1} else {b | b in 1..2} endif) = b", |[a, b]| b == if a > 1 { 1 } else { 2 });
    means(0..=3, "sum(i in 1..a)(i) = b + 2", |[a, b]| a * (a + 1) / 2 == b + 2);
    means(0..=3, "forall(i in a..b)(x[i] > 1)", |x @ [a, b, _]| (a..=b).all(|i| i > 0 && x[i as usize - 1] > 1));
}

#[test]
fn operators_on_sets_that_depend_on_variables() {
    let s = "any: s = [{1}, {0, 2}, {}];";
    let has = |i: i64, k: i64| i == 1 && k == 1 || i == 2 && (k == 0 || k == 2);
    means(0..=4, &format!("{s} a in s[b]"), |[a, b]| has(b, a));
    means(1..=3, &format!("{s} card(s[a]) = b"), |[a, b]| a == b && a < 3);
    means(1..=3, &format!("{s} s[a] intersect s[b] = {{}}"), |[a, b]| a != b || a == 3);
    means(1..=3, &format!("{s} s[a] subset 1..b"), |[a, _]| a != 2);
    means(1..=3, &format!("{s} a in s[b] union {{3}} diff c..1"), |[a, b, c]| (has(b, a) || a == 3) && a + c > 2);
    means(1..=3, &format!("{s} max(s[a]) - min(s[a]) = b - 1"), |[a, b]| (a, b) == (1, 1) || (a, b) == (2, 3));
    means(0..=2, "a..b != 1..c", |[a, b, c]| !(a..=b).eq(1..=c));
}

#[test]
fn ranges_without_an_end() {
    means(0..=3, "a in 1..<b \\/ a in b<..<3 \\/ b in 2<..a", |[a, b]| {
        (1..b).contains(&a) || b < a && a < 3 || b + a == 6
    });
}

#[test]
fn a_default_stands_in_for_an_undefined_value() {
    means(0..=3, "[2, 3][a] default 1 default 0 = b", |[a, b]| b == if a == 1 || a == 2 { a + 1 } else { 1 });
    means(0..=3, "(1 div 0) default a + 1 default 2 = b", |[a, b]| a + 1 == b);
}

#[test]
fn connectives() {
    means(0..=1, "a = 1 /\\ (b = 1 \\/ not (c = 1))", |[a, b, c]| a == 1 && (b == 1 || c == 0));
    means(0..=2, "a < b -> b < c", |[a, b, c]| a >= b || b < c);
    means(0..=2, "a < b <- b < c", |[a, b, c]| a < b || b >= c);
    means(0..=2, "a != b <-> b < c", |[a, b, c]| (a != b) == (b < c));
    means(0..=2, "a = b xor b = c", |[a, b, c]| (a == b) != (b == c));
    means(0..=2, "(a = 1) < (b = 1) \\/ (b = 2) >= (c < 2)", |[a, b, c]| a != 1 && b == 1 || b == 2 || c == 2);
    means(0..=2, "xorall(i in 1..3)(x[i] = 1)", |x: [_; 3]| x.iter().filter(|&&v| v == 1).count() % 2 == 1);
    means(0..=1, "iffall([a = 1, b != 1, true, c = 1, a < b])", |[a, b, c]| (a + b + c + i64::from(a < b)) % 2 == 0);
    means(0..=2, "((a + b = c) :: domain) /\\ a > 0", |[a, b, c]| a + b == c && a > 0);
    means(0..=2, "forall(i in 1..2)(exists(j in i + 1..3)(x[i] < x[j]))", |[a, b, c]| (a < b || a < c) && b < c);
    means(0..=2, "(a = 1) + bool2int(b != c) = 1", |[a, b, c]| (a == 1) != (b != c));
}

#[test]
fn nonlinear_arithmetic() {
    means(-3..=3, "a * b = c", |[a, b, c]| a * b == c);
    means(-3..=3, "(2 * a) * (b + 1) > a * a", |[a, b]| 2 * a * (b + 1) > a * a);
    means(-3..=3, "product(x) = -6", |[a, b, c]| a * b * c == -6);
    means(-3..=3, "abs(a - b) = abs(c)", |[a, b, c]| (a - b).abs() == c.abs());
    means(-3..=3, "max(a, b) - min(a, 1) = 2", |[a, b]| a.max(b) - a.min(1) == 2);
    means(-2..=2, "max(x) + min(x ++ [0]) = 1", |[a, b, c]| a.max(b).max(c) + a.min(b).min(c).min(0) == 1);
    means(-3..=3, "pow(a, 3) < b ^ 2", |[a, b]| a.pow(3) < b * b);
    means(0..=3, "pow(a, b) = c", |[a, b, c]| a.pow(b as u32) == c);
    means(-2..=2, "pow(a, b) = c", |[a, b, c]| {
        let power = a.pow(b.unsigned_abs() as u32);
        Some(c) == if b < 0 { 1i64.checked_div(power) } else { Some(power) }
    });
}

#[test]
fn division_by_zero_makes_the_nearest_boolean_false() {
    means(-3..=3, "a div b = c", |[a, b, c]| a.checked_div(b) == Some(c));
    means(-3..=3, "a mod b != c", |[a, b, c]| a.checked_rem(b).is_some_and(|r| r != c));
    means(-7..=7, "a div 2 + a mod -3 = 1", |[a]| a / 2 + a % -3 == 1);
    means(0..=3, "a = 1 \\/ a div 0 = 1", |[a]| a == 1);
}

#[test]
fn variable_indexes() {
    let at = |values: &[i64], index: i64| usize::try_from(index).ok().and_then(|index| values.get(index).copied());
    means(0..=4, "[3, 1, 4][a] = b", |[a, b]| at(&[3, 1, 4], a - 1) == Some(b));
    means(0..=4, "x[a + 1] > b", |x @ [a, b, _]| at(&x, a).is_some_and(|value| value > b));
    means(0..=3, "x[x[a]] = 2", |x @ [a, _, _]| at(&x, a - 1).and_then(|i| at(&x, i - 1)) == Some(2));
    means(0..=3, "[b > 1, true, b != c][a]", |[a, b, c]| a == 1 && b > 1 || a == 2 || a == 3 && b != c);
    means(0..=3, "[true, false, true][a] = (b = 0)", |[a, b]| (a == 1 || a == 3) == (b == 0));

    let grid = "array[0..1, 1..3] of int: g = array2d(0..1, 1..3, [0, 1, 2, 3, 2, 1]);";
    let g = |i: i64, j: i64| (i <= 1 && (1..=3).contains(&j)).then(|| [0, 1, 2, 3, 2, 1][(i * 3 + j - 1) as usize]);
    means(0..=3, &format!("{grid} g[a, b] = c"), |[a, b, c]| g(a, b) == Some(c));
    means(0..=3, &format!("{grid} g[a, 2] < g[1, b]"), |[a, b]| g(a, 2).zip(g(1, b)).is_some_and(|(p, q)| p < q));
    means(0..=3, &format!("{grid} g[a - b, b + c] = 2"), |[a, b, c]| a >= b && g(a - b, b + c) == Some(2));
    means(0..=2, "[| true, false | false, true |][a, b]", |[a, b]| a == b && a > 0);
    means(1..=2, "array3d(1..2, 1..2, 1..2, [i | i in 1..8])[a, 2, b] = 3 + 4 * (c - 1)", |[a, b, c]| a == c && b == 1);
}

#[test]
fn conditions_on_variables() {
    means(0..=3, "if a > 1 then b else c + 1 endif = 2", |[a, b, c]| (if a > 1 { b } else { c + 1 }) == 2);
    means(0..=2, "if a = 0 then b = 1 elseif a = 1 then b < c else false endif", |[a, b, c]| {
        a == 0 && b == 1 || a == 1 && b < c
    });
    means(0..=3, "if b = 0 then 3 else a div b endif = 3", |[a, b]| b == 0 || a / b == 3);
    means(0..=2, "sum(i in 1..3 where x[i] > 0)(i) = 3", |[a, b, c]| (a > 0) == (b > 0) && (a > 0) != (c > 0));
    means(0..=2, "product(i in 2..3 where x[i] > 0)(i) = a + 1", |[a, b, c]| {
        b * c == 0 && a == b.min(1) + 2 * c.min(1)
    });
    means(0..=3, "max(v in x where v < 3)(v) = 1", |x: [_; 3]| x.into_iter().filter(|&v| v < 3).max() == Some(1));
    means(0..=3, "min(i in 1..3 where i > a)(x[i]) = b", |x @ [a, b, _]| x[a as usize..].iter().min() == Some(&b));
    means(0..=2, "forall(i in 1..2 where x[i] > 0)(x[i + 1] = 1)", |[a, b, c]| {
        (a == 0 || b == 1) && (b == 0 || c == 1)
    });
}
