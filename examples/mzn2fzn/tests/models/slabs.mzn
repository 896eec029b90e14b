% Cast orders in slabs of a few sizes, with two colours at most to a slab and little waste.
include "globals.mzn";

array[1..5] of int: weight = [2, 3, 4, 5, 3];
array[1..5] of int: colour = [1, 2, 3, 1, 3];
set of int: sizes = {0, 5, 7, 9};
array[0..max(sizes)] of int: waste = array1d(0..max(sizes), [min(s in sizes where s >= l)(s) - l | l in 0..max(sizes)]);

array[1..5] of var 1..3: slab;
array[1..3] of var 0..max(sizes): load;
array[1..3] of var 0..5: orders;

constraint bin_packing_load(load, slab, weight) /\ global_cardinality_closed(slab, [1, 2, 3], orders);
constraint forall(s in 1..3)(sum(c in 1..3)(bool2int(exists(o in 1..5 where colour[o] = c)(slab[o] = s))) <= 2);
constraint sum(l in load)(waste[l]) <= 2;

solve satisfy;
% 72 solutions
