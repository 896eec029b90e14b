:- use_module(library(chr)).
:- chr_option(debug, off). :- chr_option(optimize, full).
:- chr_constraint make(+int, +int), next(+, +int), root(+int, +int), parent(+int, +int), find(+int, +),
    link(+int, +int, +, +int), sets(+int).
make(0, Size) <=> next(job(Size, 1, Size), Size).
make(N, Size) <=> M is N - 1, root(M, 0), make(M, Size).

next(job(0, _, _), Sets) <=> sets(Sets).
next(job(N, Seed, Size), Sets) <=> A is Seed * 48271 mod 2147483647, B is A * 48271 mod 2147483647,
    X is A mod Size, Y is B mod Size, M is N - 1, find(X, first(Y, job(M, B, Size), Sets)).

parent(A, B) \ find(A, Then) <=> find(B, Then).
root(A, _) \ find(A, Then) <=> call(Then, A).
first(B, Job, Sets, A) :- find(B, second(A, Job, Sets)).
second(A, Job, Sets, A) :- !, next(Job, Sets).
second(A, Job, Sets, B) :- Fewer is Sets - 1, link(A, B, Job, Fewer).

link(A, B, Job, Sets), root(A, R), root(B, R) <=> S is R + 1, parent(B, A), root(A, S), next(Job, Sets).
root(A, R) \ link(A, B, Job, Sets), root(B, S) <=> R > S | parent(B, A), next(Job, Sets).
root(B, S) \ link(A, B, Job, Sets), root(A, R) <=> R < S | parent(A, B), next(Job, Sets).

main :- make(80000, 80000), find_chr_constraint(sets(Sets)), print(Sets), nl.
