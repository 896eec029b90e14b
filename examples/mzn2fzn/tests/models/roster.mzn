% Shifts for three nurses: no three working days in a row, and no day shift after a night.
include "globals.mzn";

set of int: Nurse = 1..3;
set of int: Day = 1..5;
int: day = 1;
int: night = 2;
int: off = 3;
array[1..4, 1..3] of int: moves = [| 2, 3, 1 | 4, 4, 1 | 0, 4, 1 | 0, 0, 1 |];

array[Nurse, Day] of var day..off: shift;
array[Nurse] of var 1..2: nights;

constraint forall(n in Nurse)(regular(row(shift, n), 4, 3, moves, 1, 1..4) /\ count(row(shift, n), night, nights[n]));
constraint forall(d in Day)(global_cardinality_low_up(col(shift, d), [day, night], [1, 1], [2, 1]));
constraint symmetry_breaking_constraint(forall(n in 2..3)(lex_less(row(shift, n - 1), row(shift, n))));

solve satisfy;
output [if fix(shift[n, d]) = off then "-" else show(shift[n, d]) endif | n in Nurse, d in Day];
% 6 solutions
