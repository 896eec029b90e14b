% Cut rectangles, which may be turned, from a strip.
include "diffn.mzn";

array[1..3, 1..2] of int: sides = [| 3, 2 | 1, 3 | 2, 2 |];
array[1..3] of var 0..3: x;
array[1..3] of var 0..3: y;
array[1..3] of var bool: turned = [_, _, false];

function var int: side(int: i, var bool: other) = if other then sides[i, 2] else sides[i, 1] endif;

constraint let {
    array[int] of var int: width = [side(i, turned[i]) | i in index_set(x)];
    array[int] of var int: height = [side(i, not turned[i]) | i in index_set(x)];
    constraint diffn(x, y, width, height)
} in forall(i in 1..3)(x[i] + width[i] <= ub_array(x) + 2 /\ y[i] + height[i] <= 3);

solve satisfy;
% 32 solutions
