* expect 12
* x(1) is 5 with y(1) false, which forces y(2) and so x(2) = 4; least(3) stands in no disjunct, so x(3) = 3.
Set i / 1*3 /;
Positive Variable x(i); Binary Variable y(i); Variable z; x.up(i) = 20;
Equations total, least(i), dear(i), five; Logic Equation one;
total.. z =e= sum(i, x(i));
least(i).. x(i) =g= 3 + 6$(ord(i) = 1) - 3$(ord(i) = 2);
dear(i)$(ord(i) = 2).. x(i) =g= 4;
five.. x('1') =g= 5;
one.. y('1') or y('2');
Model m / all /;
$onEcho > "%lm.info%"
disjunction bigM 100 not y('1') five
  else least('1')
disjunction chull y('2') dear('2') elseif * least(2)
$offEcho
solve m using emp minimizing z;
