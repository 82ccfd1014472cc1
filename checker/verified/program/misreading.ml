(** A verdict spells its start term out, and a reader takes a name for a variable unless the rules have it. *)

exception Unreadable
exception Misread

(** The term that its spelling would be taken for. [symbols] has the arities of each name in the rules. *)
let rec reread (symbols : (Z.t, int) Hashtbl.t) (t : Metered.term) : Metered.term =
  let own, args = match t with Var x -> (x, []) | Fun (f, args) -> (f, args) in
  let spelt = Wording.name own in
  let name =
    match String.split_on_char '|' spelt with
    | [ ""; inside; "" ] when not (Hashtbl.mem symbols (Names.number spelt)) -> Names.number inside
    (* A bar inside the quotes would end them. *)
    | _ :: _ :: _ :: _ :: _ when spelt <> Names.spelling own -> raise Misread
    | _ -> own
  in
  let args = List.rev (List.rev_map (reread symbols) args) in
  match Hashtbl.find_all symbols name with
  | arities when List.mem (List.length args) arities -> Fun (name, args)
  | [] when args = [] -> Var name
  | _ -> raise Unreadable

(** The start has only the rules' function symbols, and no variable that is named like one. *)
let rec require_known (symbols : (Z.t, int) Hashtbl.t) (t : Metered.term) : unit =
  match t with
  | Var x -> if Hashtbl.mem symbols x then Refusal.reject ("the start's variable " ^ Wording.name x ^ " is named like a symbol of the rules")
  | Fun (f, args) ->
    if not (List.mem (List.length args) (Hashtbl.find_all symbols f)) then
      Refusal.reject ("the rules lack the start's function symbol " ^ Wording.name f);
    List.iter (require_known symbols) args

(** The start does not read as another one. *)
let require_plain_start (problem : Problem_reader.t) : unit =
  let symbols : (Z.t, int) Hashtbl.t = Hashtbl.create 16 in
  let rec note (t : Metered.term) : unit =
    match t with
    | Var _ -> ()
    | Fun (f, args) ->
      if not (List.mem (List.length args) (Hashtbl.find_all symbols f)) then Hashtbl.add symbols f (List.length args);
      List.iter note args
  in
  match problem.start with
  | AllTerms | BasicTerms -> ()
  | OneTerm t -> (
      List.iter (fun (rule : Verified.Statement.rule) -> List.iter note (rule.lhs :: List.map snd rule.rhs)) problem.system.rules;
      require_known symbols t;
      let misleads = match reread symbols t with Fun _ as read -> read <> t | Var _ | (exception Unreadable) -> false | exception Misread -> true in
      if misleads then Refusal.reject ("written down, the start " ^ Wording.term t ^ " would be taken for another term"))
