% Join two pairs of corners by paths that do not touch, under limits that a table gives.
include "globals.mzn";

int: n = 4;
array[1..n, 1..n] of var 0..2: board;
var 1..n: crossing;

test is_corner(int: i, int: j) = {i, j} subset {1, n};

function array[int] of var int: around(int: i, int: j) =
    [board[p, q] | p, q in 1..n where abs(p - i) + abs(q - j) = 1];

constraint forall(i, j in 1..n)(
    if is_corner(i, j) then
        board[i, j] = 1 + i div n /\ count(around(i, j), board[i, j], 1)
    else
        board[i, j] != 0 -> count(around(i, j), board[i, j], 2)
    endif
);
constraint element(crossing, col(board, 2), 1) /\ all_different([board[2, 2], board[3, 3]]);
constraint table([board[2, 1], board[3, 4]], [| 0, 0 | 1, 0 | 1, 2 |]) xor crossing > 2;

solve satisfy;
% 17 solutions
