% Pack the squares of sides 1..n into the smallest square.
include "globals.mzn";

int: n;
array[1..n] of int: side = [n + 1 - i | i in 1..n];
int: most = sum(side) div 2 + 2;

var n..most: size;
array[1..n] of var 0..most: x;
array[1..n] of var 0..most: y;

constraint forall(i in 1..n)(x[i] + side[i] <= size /\ y[i] + side[i] <= size);
constraint diffn(x, y, side, side);
constraint redundant_constraint(cumulative(x, side, side, size) /\ cumulative(y, side, side, size));

solve :: int_search([size] ++ x ++ y, input_order, indomain_min) minimize size;
