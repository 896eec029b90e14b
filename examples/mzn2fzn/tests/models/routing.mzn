% A round trip with time windows, whose legs take longer in the rush hour.
include "circuit.mzn";
include "inverse.mzn";

int: n = 6;
set of int: Stop = 1..n;
array[Stop, Stop, 0..1] of int: travel =
    array3d(Stop, Stop, 0..1, [1 + (3 * i + j * j) mod 4 + rush | i, j in Stop, rush in 0..1]);
array[Stop] of set of int: open = [0..0, 0..12, 3..20, 0..7 union 10..20, 2..15, 0..20];

array[Stop] of var Stop: next;
array[Stop] of var Stop: previous;
array[Stop] of var 0..19: arrival;

constraint circuit(next) /\ inverse(next, previous) :: domain;
constraint forall(i in Stop)(arrival[i] in open[i]);
constraint forall(i in Stop)(next[i] != 1 -> arrival[next[i]] = arrival[i] + travel[i, next[i], arrival[i] div 10]);

solve :: int_search(next, first_fail, indomain_min, complete) satisfy;
% 30 solutions
