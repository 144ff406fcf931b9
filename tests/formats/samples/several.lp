\ A made-up problem with every section that the reader knows.
Maximize multi-objectives
 gain: Priority=2 Weight=1 AbsTol=0 RelTol=0
  3 a + 2.5 b[1] - 5
 risk: Priority=1 Weight=-1 AbsTol=0 RelTol=0
  1.5 c + [ 4 a ^ 2 + 2 a * c + 2 c ^ 2 ] / 2
Subject To
 hours: a + 2 b[1] <= 14
 a >= 1
 mix: 0 <= a - c <= 2
Bounds
 -inf <= a <= 10
 b[1] >= 0.5
 c free
Generals
 b[1]
End
