% Line up two copies of each of 1..pairs, with k numbers between the copies of k.
int: pairs;
set of int: Place = 1..2 * pairs;

array[Place] of var 1..pairs: line;
array[1..pairs] of var Place: first;

constraint forall(k in 1..pairs)(first[k] + k + 1 in Place);
constraint forall(k in 1..pairs, p in Place)(line[p] = k <-> (first[k] = p \/ first[k] + k + 1 = p));
constraint symmetry_breaking_constraint(line[1] < line[2 * pairs]);

solve :: int_search(first, first_fail, indomain_min) satisfy;
