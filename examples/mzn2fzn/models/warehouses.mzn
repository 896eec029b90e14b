% Open warehouses of limited capacity, and supply each shop from one of them at the least cost.
int: sites;
int: shops;
int: rent = 30;
array[1..sites] of int: capacity = [2 * shops div sites + w mod 2 | w in 1..sites];
array[1..shops, 1..sites] of int: carriage =
    array2d(1..shops, 1..sites, [1 + (37 * s + 11 * w * w + s * w) mod 50 | s in 1..shops, w in 1..sites]);

array[1..shops] of var 1..sites: supplier;
array[1..sites] of var bool: open;
var int: cost;

constraint forall(s in 1..shops)(open[supplier[s]]);
constraint forall(w in 1..sites)(sum(s in 1..shops)(supplier[s] = w) <= capacity[w]);
constraint cost = rent * sum(open) + sum(s in 1..shops)(carriage[s, supplier[s]]);

solve minimize cost;
