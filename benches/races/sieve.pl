:- use_module(library(chr)).
:- chr_option(debug, off). :- chr_option(optimize, full).
:- chr_constraint candidates(+int), prime(+int).
prime(I) \ prime(J) <=> J mod I =:= 0 | true.
candidates(1) <=> true.
candidates(N) <=> M is N - 1, prime(N), candidates(M).
main :- candidates(5000), aggregate_all(count, find_chr_constraint(_), C), print(C), nl.
