(** From a certificate's bytes to a verdict. Only here is the verified [check] called, and only here is one certified. *)

open Verified

(** What is proved, or why not. *)
type t = Certified of string list | Rejected of string | Unsupported of string

let accepts (problem : Problem_reader.t) (claim : Statement.claim) (proof : Soundness.proof) : bool =
  Soundness.check problem.system problem.start claim proof

let require_accepted (problem : Problem_reader.t) ((claim, proof) : Statement.claim * Soundness.proof) : unit =
  if not (accepts problem claim proof) then
    let half = match proof with Proves _ -> "proof of termination" | Disproves _ -> "disproof" in
    Refusal.reject ("the " ^ half ^ " fails the verified check; meander-check names the place and the cause")

(** A bound is a claim of its own, and is checked as one. *)
let bound (problem : Problem_reader.t) ((_, proof) : Statement.claim * Soundness.proof) : string option =
  match (problem.start, proof) with
  | OneTerm _, Disproves disproof ->
    Option.bind (Soundness.stated_bound disproof) (fun bound ->
        if accepts problem (EndsWithAtMost bound) proof then Some ("bound: ends with probability at most " ^ Wording.decimal bound)
        else None)
  | OneTerm _, Proves _ | (AllTerms | BasicTerms), _ -> None

let certify (question : Question.t) (bytes : string) : t =
  let { Certificate.problem; halves } = Certificate.read bytes in
  List.iter (require_accepted problem) halves;
  Wording.require_plain_start problem;
  Question.require_answered question problem;
  Certified (Wording.claims problem :: List.filter_map (bound problem) halves)

let past_limit (what : string) : t = Unsupported ("the check exceeds the limit on " ^ what)

let judge (question : Question.t) (bytes : string) : t =
  let size = String.length bytes in
  if size > Limits.certificate_bytes then
    Unsupported (Printf.sprintf "the file exceeds the size limit of %d MiB" (Limits.certificate_bytes lsr 20))
  else
    try Metered.within ~work:(Limits.work ~bytes:size) ~memory:Limits.memory_bytes (fun () -> certify question bytes) with
    | Refusal.Rejected cause -> Rejected cause
    | Refusal.Unsupported cause -> Unsupported cause
    | Metered.Exhausted what -> past_limit what
    | Stack_overflow -> past_limit "the stack"
    | Out_of_memory -> past_limit "memory"
