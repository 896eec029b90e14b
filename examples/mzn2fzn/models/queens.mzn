% Place n queens so that none attacks another.
include "alldifferent.mzn";

int: n;
array[1..n] of var 1..n: row;

constraint alldifferent(row);
constraint alldifferent(i in 1..n)(row[i] + i);
constraint alldifferent(i in 1..n)(row[i] - i);

solve :: int_search(row, first_fail, indomain_min) satisfy;
