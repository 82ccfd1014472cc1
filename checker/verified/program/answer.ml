(** What an answer line or a flag asks a certificate to prove. *)

type t = Terminating | Sast | Ast | Not_past | Not_ast

let words (asked : t) : string =
  match asked with Terminating -> "terminating" | Sast -> "SAST" | Ast -> "AST" | Not_past -> "not PAST" | Not_ast -> "not AST"

let of_claim (claim : Verified.Statement.claim) : t list =
  match claim with Sast -> [ Sast ] | Ast -> [ Ast ] | NotPast -> [ Not_past ] | NotAst -> [ Not_ast ] | EndsWithAtMost _ -> []

let stated (problem : Problem_reader.t) : t list = List.concat_map of_claim (List.filter_map Fun.id [ problem.proved; problem.disproved ])
let is_disproof (asked : t) : bool = asked = Not_past || asked = Not_ast
let implies (shown : t) (asked : t) : bool = shown = asked || (shown, asked) = (Sast, Ast) || (shown, asked) = (Not_ast, Not_past)

let worst_case (line : string) : t list option =
  let prefix = "WORST_CASE(" in
  if not (String.starts_with ~prefix line && String.ends_with ~suffix:")" line) then None
  else
    match String.split_on_char ',' (Text.from (String.length prefix) (String.sub line 0 (String.length line - 1))) with
    | [ lower; upper ] ->
      let disproved = List.assoc_opt (String.trim lower) [ ("?", []); ("Non-SAST", [ Not_past ]); ("Non-AST", [ Not_ast ]) ] in
      let proved = List.assoc_opt (String.trim upper) [ ("?", []); ("AST", [ Ast ]); ("SAST", [ Sast ]) ] in
      Option.bind proved (fun proved -> Option.map (( @ ) proved) disproved)
    | _ -> None

(** All that a keyword, or an answer line of [meander] or of the Termination Competition, claims. *)
let read (line : string) : t list option =
  match line with
  | "terminating" | "YES" -> Some [ Terminating ]
  | "sast" | "SAST" -> Some [ Sast ]
  | "ast" | "AST" -> Some [ Ast ]
  | "AST, not PAST" -> Some [ Ast; Not_past ]
  | "not-past" | "not PAST" -> Some [ Not_past ]
  | "not-ast" | "not AST" | "NO" -> Some [ Not_ast ]
  | _ -> worst_case line

(** The certificate states at least what is asked. Of a proof that leaves nothing to chance,
    [meander-check] concludes more than it states. *)
let require_stated (problem : Problem_reader.t) (asked : t) : unit =
  let shown = stated problem in
  if not (List.exists (fun claim -> implies claim asked) shown) then
    let claims = String.concat ", " (List.map words shown) in
    if problem.proved <> None && not (is_disproof asked) then Refusal.not_covered ("the step from " ^ claims ^ " to " ^ words asked)
    else Refusal.reject (words asked ^ " is asked, but the certificate claims " ^ claims)
