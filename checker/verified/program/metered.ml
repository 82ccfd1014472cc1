(** What the extracted code runs on: terms and arithmetic that count their work.

    A short certificate can describe huge terms and numbers. Work is counted in symbols visited, words
    multiplied and words allocated, so no clock decides. *)

exception Exhausted of string

let allowance : int ref = ref max_int
let spent : int ref = ref 0

let spend (work : int) : unit =
  spent := !spent + work;
  if !spent > !allowance then raise (Exhausted "work")

(** A word that outlives the minor heap takes more time, and may stay in memory. *)
let allocated () : int =
  let minor, _, major = Gc.counters () in
  int_of_float minor + (10 * int_of_float major)

(** Runs [job], and fails if it takes more than [work], or more than [memory] bytes. *)
let within ~(work : int) ~(memory : int) (job : unit -> 'a) : 'a =
  Gc.minor ();
  let before = allocated () in
  let audit (_ : 'sample) : unit option =
    if !spent + allocated () - before > work then raise (Exhausted "work");
    if (Gc.quick_stat ()).heap_words > memory / (Sys.word_size / 8) then raise (Exhausted "memory");
    None
  in
  spent := 0;
  allowance := work;
  Gc.Memprof.(start ~sampling_rate:1e-5 ~callstack_size:0 { null_tracker with alloc_minor = audit; alloc_major = audit });
  match job () with
  | result ->
    Gc.Memprof.stop ();
    result
  | exception failure ->
    Gc.Memprof.stop ();
    raise failure

type term = Var of Z.t | Fun of Z.t * term list

(** Stands for each [match] on a term. Terms share parts, so a long walk need not allocate. *)
let visit (on_var : Z.t -> 'a) (on_fun : Z.t -> term list -> 'a) (term : term) : 'a =
  spend 4;
  match term with Var x -> on_var x | Fun (f, args) -> on_fun f args

let quadratic (a : Z.t) (b : Z.t) : unit = spend (1 + (Z.size a * Z.size b / 4))

let equal (a : Z.t) (b : Z.t) : bool =
  spend 2;
  Z.equal a b

let mul (a : Z.t) (b : Z.t) : Z.t =
  quadratic a b;
  Z.mul a b

let gcd (a : Z.t) (b : Z.t) : Z.t =
  quadratic a b;
  spend (64 * min (Z.size a) (Z.size b));
  Z.gcd a b

(** The greatest common divisor, and both numbers divided by it. *)
let ggcd (a : Z.t) (b : Z.t) : Z.t * (Z.t * Z.t) =
  let divisor = gcd a b in
  (divisor, if Z.equal divisor Z.zero then (a, b) else (Z.divexact a divisor, Z.divexact b divisor))
