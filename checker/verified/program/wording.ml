(** The words of a verdict, which are those of [meander-check]. *)

open Verified.Statement

let strategy (system : system) : string = if system.innermost then "innermost" else "full"
let awkward : Str.regexp = Str.regexp "[][ (),]\\|⟨\\|⟩"

(** Quotes a name that would be misread. *)
let name (number : name) : string =
  let text = Names.spelling number in
  if text = "" || Text.has awkward text || Text.one_line text <> text then "|" ^ Text.one_line text ^ "|" else text

let rec term (t : Metered.term) : string =
  match t with
  | Var x | Fun (x, []) -> name x
  | Fun (f, args) -> name f ^ "(" ^ String.concat "," (List.rev (List.rev_map term args)) ^ ")"

let start (from : start) : string =
  match from with
  | AllTerms -> ""
  | BasicTerms -> " from basic terms"
  | OneTerm t -> ( match term t with ("all" | "basic") as word -> " from " ^ word ^ "()" | text -> " from " ^ text)

(** A probability as a decimal, rounded up. One below 1 never prints as 1. *)
let decimal ({ coq_Qnum = above; coq_Qden = below } : Verified.QArith_base.coq_Q) : string =
  let gap = if Z.lt above below then String.length (Z.to_string (Z.div below (Z.sub below above))) else 0 in
  let places = max 6 gap in
  let unit = Z.pow (Z.of_int 10) places in
  let whole, part = Z.ediv_rem (Z.cdiv (Z.mul above unit) below) unit in
  let digits = Text.from 1 (Z.to_string (Z.add unit part)) in
  let rec needed (length : int) : int = if length > 0 && digits.[length - 1] = '0' then needed (length - 1) else length in
  Z.to_string whole ^ if Z.equal part Z.zero then "" else "." ^ String.sub digits 0 (needed places)

let claims (problem : Problem_reader.t) : string =
  let claims = String.concat ", " (List.map Answer.words (Answer.stated problem)) in
  claims ^ " under " ^ strategy problem.system ^ " rewriting" ^ start problem.start
