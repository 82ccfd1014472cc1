(** The cases that a proof of termination may name at some point. The verified check passes over what
    names no live case; the format forbids that, unless the case is impossible. *)

open Verified

(** A case that was removed or unfolded has no entry. *)
type standing = Live of Cases.case | Impossible

type t = { standings : (Z.t, standing) Hashtbl.t; mutable count : Z.t }

let add (book : t) (system : Statement.system) (cases : Cases.case list) : unit =
  List.iter (fun (case : Cases.case) -> Hashtbl.replace book.standings case.number Impossible) cases;
  List.iter (fun (case : Cases.case) -> Hashtbl.replace book.standings case.number (Live case)) (Cases.possible system cases)

let create (system : Statement.system) : t =
  let book = { standings = Hashtbl.create 64; count = Z.of_int (List.length system.rules) } in
  add book system (Cases.originals system);
  book

let next_number (book : t) : Z.t =
  book.count <- Z.succ book.count;
  book.count

(** The case with this number, unless it is impossible. *)
let find (book : t) (number : Z.t) : Cases.case option =
  match Hashtbl.find_opt book.standings number with
  | Some (Live case) -> Some case
  | Some Impossible -> None
  | None -> Refusal.reject ("case " ^ Z.to_string number ^ " is not live")

let remove (book : t) (number : Z.t) : unit =
  match Hashtbl.find_opt book.standings number with
  | Some (Live _) -> Hashtbl.remove book.standings number
  | Some Impossible | None -> ()

let rule_out (book : t) (number : Z.t) : unit = Hashtbl.replace book.standings number Impossible

let outcome (case : Cases.case) (index : Z.t) : Metered.term =
  match List.nth_opt case.results (Z.to_int index) with
  | Some (_, term) -> term
  | None -> Refusal.reject ("case " ^ Z.to_string case.number ^ " has no outcome " ^ Z.to_string (Z.succ index))

let require_call (case : Cases.case) (index : Z.t) (position : Z.t list) : unit =
  match Positions.subterm (outcome case index) position with
  | Some (Fun _) -> ()
  | Some (Var _) -> Refusal.reject "a call is a variable"
  | None -> Refusal.reject "the position of a call does not exist"
