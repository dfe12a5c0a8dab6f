---- MODULE Count ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = (x + 1) % 256
Below20 == x < 20
Below200 == x < 200
====
