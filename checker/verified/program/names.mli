(** Numbers for names, from 1. Two names have the same number only if they are the same string. *)

val number : string -> Z.t

(** The name that has this number. *)
val spelling : Z.t -> string
