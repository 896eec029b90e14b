% Collect enough prizes on a tour that the fuel allows.
include "subcircuit.mzn";

array[int] of float: east = [0.0, 3.0, 1.5, 4.0, 2.0, 5.5];
array[int] of float: north = [0.0, 1.0, 2.5, 4.0, 5.0, 0.5];
set of int: Place = index_set(east);

function int: distance(int: i, int: j) = round(sqrt(pow(east[i] - east[j], 2.0) + pow(north[i] - north[j], 2.0)));

array[Place] of var Place: next;
var int: fuel = sum(i in Place)([distance(i, j) | j in Place][next[i]]);

constraint subcircuit(next) /\ next[1] != 1;
constraint fuel <= 14 /\ sum(i in Place where next[i] != i)(i) >= 10;

solve satisfy;
% 28 solutions
