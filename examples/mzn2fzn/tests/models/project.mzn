% Tasks with a slow and a fast mode share a crew.
include "globals.mzn";

set of int: Task = 1..4;
array[Task] of set of Task: after = [{3}, {3, 4}, {}, {}];
array[Task, 1..2] of int: modes = [| 3, 2 | 2, 1 | 4, 2 | 3, 2 |];

array[Task] of var 0..6: start;
array[Task] of var bool: fast;
array[Task] of var int: duration = [modes[t, 1 + fast[t]] | t in Task];
array[Task] of var 1..2: crew = [if fast[t] then 2 else 1 endif | t in Task];
var 0..7: finish;

predicate before(Task: s, Task: t) = assert(s != t, "task \(s) follows itself", start[s] + duration[s] <= start[t]);

constraint forall(s in Task, t in after[s])(before(s, t));
constraint cumulative(start, duration, crew, 2);
constraint maximum(finish, [start[t] + duration[t] | t in Task]) /\ minimum(0, start);
constraint redundant_constraint(forall(t in Task diff array_union(after))(start[t] < finish));

ann: search = seq_search([bool_search(fast, input_order, indomain_max), int_search(start, smallest, indomain_min)]);
solve :: search satisfy;
% 26 solutions
