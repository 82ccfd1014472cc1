(** Bounds on input. All but the last two are those of [meander-check]. *)

let certificate_bytes : int = 256 lsl 20
let term_depth : int = 1000
let term_size : int = 250_000
let digits : int = 10_000
let name_bytes : int = 1000
let counter : int = 1000
let dimension : int = 16

(** Of one element, and namespace prefixes in scope. *)
let attributes : int = 32

(** In the units of [Metered], for a certificate of this size. *)
let work ~(bytes : int) : int = 500_000_000 + (200 * bytes)

let memory_bytes : int = 2 lsl 30
