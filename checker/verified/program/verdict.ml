(** From a certificate's bytes to a verdict. Only here is the verified [check] called, and only here is one certified. *)

open Verified

(** What is proved, or why not. *)
type t = Certified of string list | Rejected of string | Unsupported of string

let accepts (problem : Problem_reader.t) (claim : Statement.claim) (proof : Soundness.proof) : bool =
  Soundness.check problem.system problem.start claim proof

let require_accepted (problem : Problem_reader.t) (half : string) (claim : Statement.claim) (proof : Soundness.proof) : unit =
  if not (accepts problem claim proof) then
    Refusal.reject ("the " ^ half ^ " fails the verified check; meander-check names the place and the cause")

(** A bound is a claim of its own, and is checked as one. *)
let bounds (problem : Problem_reader.t) (disproof : Disproof.disproof) : string list =
  match (problem.start, Soundness.stated_bound disproof) with
  | OneTerm _, Some bound when accepts problem (EndsWithAtMost bound) (Disproves disproof) ->
    [ "bound: ends with probability at most " ^ Wording.decimal bound ]
  | (AllTerms | BasicTerms | OneTerm _), _ -> []

let certify (question : Question.t) (bytes : string) : t =
  let { Certificate.problem; termination; disproof } = Certificate.read bytes in
  Option.iter (fun (claim, proof) -> require_accepted problem "proof of termination" claim proof) termination;
  Option.iter (fun (claim, disproof) -> require_accepted problem "disproof" claim disproof) disproof;
  Misreading.require_plain_start problem;
  Question.require_answered question problem;
  Certified (Wording.claims problem :: (match disproof with Some (_, Disproves disproof) -> bounds problem disproof | Some (_, (DisprovesIndexed _ | Proves _)) | None -> []))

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
