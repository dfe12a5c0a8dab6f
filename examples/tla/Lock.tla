---- MODULE Lock ----
\* Clients compete for a lock. A waiting client can take it only while it is free,
\* so weak fairness lets the others overtake it for ever.
CONSTANTS Client, Nobody
VARIABLES waiting, holder
vars == <<waiting, holder>>

Init == waiting = {} /\ holder = Nobody

Ask(c) == holder # c /\ waiting' = waiting \cup {c} /\ UNCHANGED holder
Take(c) == c \in waiting /\ holder = Nobody /\ holder' = c /\ waiting' = waiting \ {c}
Release == holder # Nobody /\ holder' = Nobody /\ UNCHANGED waiting

Next == Release \/ \E c \in Client : Ask(c) \/ Take(c)

Base == Init /\ [][Next]_vars /\ WF_vars(Release)
Weak == Base /\ \A c \in Client : WF_vars(Take(c))
Strong == Base /\ \A c \in Client : SF_vars(Take(c))

Served == \A c \in Client : c \in waiting ~> holder = c
====
