% Deliver a matrix of doses as a sum of shapes, each with one open stretch in a row, in the least beam time.
int: rows;
int: columns;
int: strongest;
set of int: Strength = 1..strongest;

function int: dose(int: r, int: c) = (7 * r * r + 3 * c * c + r * c) mod (strongest + 1);

% How many shapes there are of each strength, and how many of them expose each cell.
array[Strength] of var 0..columns: shapes;
array[1..rows, 1..columns, Strength] of var 0..columns: exposing;
var int: time;

function var int: openings(array[int] of var int: line) =
    line[1] + sum(c in 2..length(line))(max(line[c] - line[c - 1], 0));

constraint forall(r in 1..rows, c in 1..columns)(sum(s in Strength)(s * exposing[r, c, s]) = dose(r, c));
constraint forall(r in 1..rows, s in Strength)(openings([exposing[r, c, s] | c in 1..columns]) <= shapes[s]);
constraint time = sum(s in Strength)(s * shapes[s]);

solve minimize time;
