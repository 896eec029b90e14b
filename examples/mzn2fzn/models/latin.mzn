% Complete a Latin square. The clues come last, so they wake constraints that are already flat.
include "alldifferent.mzn";

int: n;
array[1..n, 1..n] of var 1..n: square;

constraint forall(i in 1..n)(alldifferent(row(square, i)) /\ alldifferent(col(square, i)));
constraint forall(i, j in 1..n where (i * i + 3 * j + i * j) mod 5 < 2)(square[i, j] = (i + j) mod n + 1);

solve :: int_search(square, first_fail, indomain_min) satisfy;
