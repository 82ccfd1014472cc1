(** Reads what a verdict is about: claims, strategy, rules and start. The theorem holds whatever the
    other readers make of a proof, but it is about what this one reads. *)

open Verified.Statement

type t = {
  is_format_1 : bool;
  (* The claim of the proof of termination, and that of the disproof. At least one is there. *)
  proved : claim option;
  disproved : claim option;
  system : system;
  start : start;
}

(** Reads an element that holds a name. *)
let name (xml : Xml.t) (element : string) : name =
  let text = Xml.text xml element in
  if String.length text > Limits.name_bytes then Values.exceeds Limits.name_bytes "bytes in a name";
  Names.number text

(** Adds a symbol at [depth] to the [size] of a term, and refuses a term that is past a limit. *)
let count_symbol (size : int ref) (depth : int) : unit =
  incr size;
  if depth > Limits.term_depth then Values.exceeds Limits.term_depth "on the depth of a term";
  if !size > Limits.term_size then Values.exceeds Limits.term_size "symbols in a term"

let term (xml : Xml.t) : Metered.term =
  let size = ref 0 in
  let rec at (depth : int) (xml : Xml.t) : Metered.term =
    count_symbol size depth;
    if Xml.sees xml "var" then Var (name xml "var")
    else if Xml.sees xml "funapp" then
      Xml.element xml "funapp" (fun xml : Metered.term ->
          let symbol = name xml "name" in
          Fun (symbol, Xml.children xml (at (depth + 1))))
    else Xml.unexpected xml "<var> or <funapp>"
  in
  at 1 xml

(** A left-hand side and its outcomes. *)
let rule (xml : Xml.t) : rule =
  let outcome (xml : Xml.t) =
    let probability = Xml.attribute xml "probability" Values.rational in
    (probability, term xml)
  in
  let lhs = Xml.element xml "lhs" term in
  { lhs; rhs = Xml.repeated ~least:1 xml "outcome" outcome }

let keyword (xml : Xml.t) (element : string) (meanings : (string * 'a) list) : 'a =
  let word = Text.collapse (Xml.text xml element) in
  match List.assoc_opt word meanings with
  | Some meaning -> meaning
  | None -> Refusal.reject ("unknown " ^ element ^ " " ^ Text.quoted word)

(** Only AST and not PAST go together, in this order. *)
let claims (xml : Xml.t) ~(is_format_1 : bool) : claim option * claim option =
  let disproofs = [ ("not-past", (None, Some NotPast)); ("not-ast", (None, Some NotAst)) ] in
  let proofs = [ ("sast", (Some Sast, None)); ("ast", (Some Ast, None)) ] in
  let first = keyword xml "claim" (if is_format_1 then disproofs else proofs @ disproofs) in
  if fst first = Some Ast && Xml.sees xml "claim" then keyword xml "claim" [ ("not-past", (Some Ast, Some NotPast)) ] else first

let start (xml : Xml.t) : start =
  if Xml.sees xml "basic" then Xml.element xml "basic" (fun _ -> BasicTerms) else OneTerm (term xml)

(** Reads the open [<certificate>] up to its first proof. *)
let read (xml : Xml.t) : t =
  let version = Xml.attribute xml "version" Fun.id in
  if version <> "1" && version <> "2" then
    Refusal.unsupported ("unknown format version " ^ Text.quoted version ^ ": 1 and 2 are known");
  let is_format_1 = version = "1" in
  let proved, disproved = claims xml ~is_format_1 in
  let innermost = keyword xml "strategy" [ ("full", false); ("innermost", true) ] in
  let rules = Xml.element xml "rules" (fun xml -> Xml.repeated xml "rule" rule) in
  let start = if (not is_format_1) && Xml.sees xml "start" then Xml.element xml "start" start else AllTerms in
  { is_format_1; proved; disproved; system = { rules; innermost }; start }
