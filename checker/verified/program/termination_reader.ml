(** Reads a proof of termination. *)

(** Reads the attributes and children of the open [<terminationProof>]. *)
let read (_ : Problem_reader.t) (_ : Xml.t) : Verified.Soundness.proof = Refusal.not_covered "proofs of termination"
