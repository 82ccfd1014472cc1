(** The values of a certificate's attributes. Coq's [nat], [positive] and [Z] are all [Z.t]. *)

let expected (what : string) (word : string) : 'a = Refusal.reject ("must be " ^ what ^ ", not " ^ Text.quoted word)
let exceeds (limit : int) (what : string) : 'a = Refusal.unsupported (Printf.sprintf "exceeds the limit of %d %s" limit what)
let is_digits (word : string) : bool = word <> "" && String.for_all (fun c -> '0' <= c && c <= '9') word
let is_signed (word : string) : bool = String.starts_with ~prefix:"-" word

let integer (word : string) : Z.t =
  let digits = if is_signed word then Text.from 1 word else word in
  if not (is_digits digits) then expected "a number in decimal digits" word;
  if String.length digits > Limits.digits then exceeds Limits.digits "digits";
  Z.of_string_base 10 word

(** In lowest terms. *)
let rational (word : string) : Verified.QArith_base.coq_Q =
  match String.index_opt word '/' with
  | None -> { coq_Qnum = integer word; coq_Qden = Z.one }
  | Some slash ->
    let above = integer (String.sub word 0 slash) in
    let below = integer (Text.from (slash + 1) word) in
    if Z.sign below <= 0 then expected "a fraction with a positive denominator" word;
    let reduced = Q.make above below in
    { coq_Qnum = reduced.num; coq_Qden = reduced.den }

let shift (word : string) : Z.t =
  let value = integer word in
  if Z.gt (Z.abs value) (Z.of_int Limits.counter) then exceeds Limits.counter "on counters and shifts";
  value

let counter (word : string) : Z.t = if is_signed word then expected "a number without a sign" word else shift word
let is_plain (word : string) : bool = is_digits word && word.[0] <> '0' && String.length word <= 9

(** Reads a number that counts from 1 as an index that counts from 0. *)
let index (word : string) : Z.t = if is_plain word then Z.pred (integer word) else expected "a number from 1 to 999999999" word

(** A position, or a list of cases. *)
let indices (words : string) : Z.t list = List.rev (List.rev_map index (Text.words words))

(** An arity. *)
let count (word : string) : Z.t = if word = "0" || is_plain word then integer word else expected "a number from 0 to 999999999" word

let one_of (meanings : (string * 'a) list) (word : string) : 'a =
  match List.assoc_opt word meanings with
  | Some meaning -> meaning
  | None -> expected (String.concat " or " (List.map fst meanings)) word

let truth : string -> bool = one_of [ ("true", true); ("false", false) ]
