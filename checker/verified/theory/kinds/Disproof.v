(** A disproof, as data. [docs/certificate-format.md] explains each part. Indices count from 0. *)

From Meander Require Export Positions.

Record move := { rule_index : nat; redex : position; extra : bindings }.

Definition derivations := list (name * list move).

Inductive counter := Fixed (m : nat) | Carried (d : Z) | Pair (d1 d2 : Z) | Scaled (a : nat) | Closed
    (e : nat).

Record mark := {
  place : position;
  target : nat;
  amount : counter;
  matcher : bindings;
  pump_steps : derivations;
  closing_steps : derivations
}.

(** The marks come in the order in which they are played: sorted by position, lexicographically, but
    for inner first the other way round. *)
Record leaf := { content : term; marks : list mark }.

(** Each node has its probability from the root. *)
Inductive tree := Leaf (p : Q) (l : leaf) | Node (p : Q) (t : term) (m : move) (children : list tree).

(** Where a proof rule states no weight or sum, they are 0. *)
Record kind := { weight : Q; stated_sum : Q; pumps : list bindings; body : tree }.

Inductive nesting := Orthogonal | InnerFirst | OuterFirst.

Inductive proof_rule :=
| Drift (order : nesting)
| NormalArguments (first : nat)
| TwoCounters (first_sum second_sum product_sum : Q)
| ClosingSubstitution (base : term) (closing : bindings)
| ContextPumping (frame : term) (hole : position) (base : term) (height : nat)
(** For each kind, its variables that have a weight, with that and their sum. *)
| Duplication (weights : list (list (name * (Q * Q))))
| Growth
| ExponentialValues (base : Q) (pays : list bool)
| Product (order : nesting) (base : Q).

Record disproof := { by_rule : proof_rule; kinds : list kind; entry : option tree }.
