(** Why a certificate is not certified. *)

(** It is wrong. *)
exception Rejected of string

(** It was not judged. *)
exception Unsupported of string

let reject (cause : string) : 'a = raise (Rejected cause)
let unsupported (cause : string) : 'a = raise (Unsupported cause)

(** For what [meander-check] knows, but no proof here is about. *)
let not_covered (what : string) : 'a = unsupported ("the verified checker does not cover " ^ what)

(** Names the place, such as kind 2, where a refusal of [job] arose. *)
let within (place : unit -> string) (job : unit -> 'a) : 'a =
  try job () with
  | Rejected cause -> reject (place () ^ ": " ^ cause)
  | Unsupported cause -> unsupported (place () ^ ": " ^ cause)
