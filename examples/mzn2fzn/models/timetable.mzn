% Give each class its lessons. A subject has two teachers, and is never taught twice running to a class.
include "globals.mzn";

int: classes;
int: subjects;
int: periods;
set of int: Class = 1..classes;
set of int: Subject = 1..subjects;
set of int: Period = 1..periods;
int: lessons = min(periods div subjects, 2 * periods div classes) - 1;

% 0 is a free period.
array[Class, Period] of var 0..subjects: lesson;

constraint forall(c in Class)(global_cardinality(row(lesson, c), Subject, [lessons | s in Subject]));
constraint forall(p in Period, s in Subject)(count(col(lesson, p), s) <= 2);
constraint forall(c in Class, p in Period where p > 1)(lesson[c, p] > 0 -> lesson[c, p] != lesson[c, p - 1]);
constraint forall(c in Class where c > 1)(lex_lesseq(row(lesson, c - 1), row(lesson, c)));

solve satisfy;
