---- MODULE Vote ----
\* One round of voting. An honest node votes once, a faulty node as often as it
\* likes, and a value is decided when a quorum has voted for it.
EXTENDS Naturals, FiniteSets
CONSTANTS Honest, Faulty, Value, Quorum
ASSUME Honest \cap Faulty = {}
VARIABLES votes, decided

Init == votes = {} /\ decided = {}

Cast(n, v) == /\ n \in Honest => \A m \in votes : m.node # n
              /\ votes' = votes \cup {[node |-> n, value |-> v]}
              /\ UNCHANGED decided

Decide(v) == /\ Cardinality({m \in votes : m.value = v}) >= Quorum
             /\ decided' = decided \cup {v}
             /\ UNCHANGED votes

Next == \E v \in Value : Decide(v) \/ \E n \in Honest \cup Faulty : Cast(n, v)

Agreement == Cardinality(decided) <= 1
====
