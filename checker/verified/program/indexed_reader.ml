(** Reads a disproof by indexed terms. *)

open Verified

let parameter (word : string) : Z.t =
  if String.length word = 1 && 'a' <= word.[0] && word.[0] <= 'z' then Z.of_int (Char.code word.[0])
  else Values.expected "a parameter, which is a letter from a to z" word

let malformed (text : string) : 'a = Values.expected "an expression such as 2*n + n^2*3^m, with nothing repeated" text

(** Reads [2*n + 1/2*n^2*3^m], with nothing repeated. *)
let expression (text : string) : Expressions.expression =
  let small (word : string) : Z.t = if Values.is_plain word && word <> "1" then Values.integer word else malformed text in
  let add_factor (powers : Expressions.powers) (word : string) : Expressions.powers =
    let name, degree, base =
      match String.split_on_char '^' word with
      | [ name ] -> (parameter name, Z.one, Z.one)
      | [ base; name ] when Values.is_digits base -> (parameter name, Z.zero, small base)
      | [ name; degree ] -> (parameter name, small degree, Z.one)
      | _ -> malformed text
    in
    let known_degree, known_base = Option.value ~default:(Z.zero, Z.one) (List.assoc_opt name powers) in
    if Z.sign (Z.min degree known_degree) > 0 || Z.gt (Z.min base known_base) Z.one then malformed text;
    (name, (Z.max degree known_degree, Z.max base known_base)) :: List.remove_assoc name powers
  in
  let summand (text : string) : Expressions.powers * QArith_base.coq_Q =
    let coefficient, factors =
      match String.split_on_char '*' text with
      | first :: rest when String.for_all (String.contains "0123456789/") first -> (Values.rational first, rest)
      | factors -> (Values.rational "1", factors)
    in
    if Z.sign coefficient.coq_Qnum <= 0 then malformed text;
    (List.sort compare (List.fold_left add_factor [] factors), coefficient)
  in
  let summands = if text = "0" then [] else List.map summand (Str.split_delim (Str.regexp_string " + ") text) in
  let distinct = List.sort_uniq compare (List.map fst summands) in
  if text = "" || List.length distinct < List.length summands then malformed text;
  summands

let exponent (text : string) : Expressions.expression =
  if String.contains text '/' then Values.expected "an expression without fractions" text else expression text

let tower (xml : Xml.t) : Towers.tower =
  let size = ref 0 in
  let rec at (depth : int) (xml : Xml.t) : Towers.tower =
    Problem_reader.count_symbol size depth;
    match Xml.peek xml with
    | Some "hole" -> Xml.element xml "hole" (fun _ -> Towers.Hole)
    | Some "var" -> Variable_ (Problem_reader.name xml "var")
    | Some "power" ->
      Xml.element xml "power" (fun xml ->
          let times = Xml.attribute xml "exponent" exponent in
          let frame = at (depth + 1) xml in
          Towers.Power (times, frame, at (depth + 1) xml))
    | Some "funapp" ->
      Xml.element xml "funapp" (fun xml ->
          let symbol = Problem_reader.name xml "name" in
          Towers.Symbol (symbol, Xml.children xml (at (depth + 1))))
    | Some _ | None -> Xml.unexpected xml "<var>, <funapp>, <power> or <hole>"
  in
  at 1 xml

(** The use of a lemma or a kind, whose number is in the attribute [target]. *)
let use (target : string) (xml : Xml.t) : Lemmas.use =
  let used = Xml.attribute xml target Values.index in
  let used_at = Xml.attribute xml "position" Values.indices in
  let given = Xml.repeated xml "exponent" (fun xml -> (Xml.attribute xml "parameter" parameter, Xml.attribute xml "is" exponent)) in
  if List.length (List.sort_uniq Z.compare (List.map fst given)) < List.length given then Refusal.reject "a second <exponent> for one parameter";
  { used; used_at; used_with = { given; images = Tree_reader.by_variable xml "substEntry" tower } }

let action (xml : Xml.t) : Lemmas.action =
  if Xml.sees xml "rewriteStep" then
    Xml.element xml "rewriteStep" (fun xml ->
        Lemmas.ByRule (Xml.attribute xml "rule" Values.index, Xml.attribute xml "position" Values.indices))
  else if Xml.sees xml "lemmaStep" then ByLemma (Xml.element xml "lemmaStep" (use "lemma"))
  else Stop (Xml.repeated xml "mark" (use "kind"))

(** The nodes come in preorder, and a step has a child for each outcome of its rule. *)
let rec script (rules : Statement.rule array) (xml : Xml.t) : Lemmas.script =
  let term, does = Xml.element xml "node" (fun xml -> let term = tower xml in (term, action xml)) in
  let children =
    match does with
    | ByRule (index, _) when Z.geq index (Z.of_int (Array.length rules)) -> Refusal.reject "a step names a rule that does not exist"
    | ByRule (index, _) -> List.length rules.(Z.to_int index).rhs
    | ByLemma _ -> 1
    | Stop _ -> 0
  in
  let rec next (left : int) : Lemmas.script list =
    if left = 0 then [] else let first = script rules xml in first :: next (left - 1)
  in
  Script (term, does, next children)

let lemma (rules : Statement.rule array) (xml : Xml.t) : Lemmas.lemma =
  let least_steps = Xml.attribute xml "steps" expression in
  let left_side = Xml.element xml "lhs" tower in
  let right_side = Xml.element xml "rhs" tower in
  let base_case = Xml.element xml "derivation" (script rules) in
  let induction (xml : Xml.t) : Z.t * Lemmas.script =
    let on = Xml.attribute xml "parameter" parameter in
    (on, script rules xml)
  in
  { left_side; right_side; least_steps; base_case; step_case = Xml.optional_element xml "induction" induction }

let rec cases (rules : Statement.rule array) (xml : Xml.t) : Valued.cases =
  match Xml.optional_element xml "split" (fun xml -> Xml.attribute xml "parameter" parameter) with
  | Some on ->
    let zero = cases rules xml in
    Split (on, zero, cases rules xml)
  | None -> Case (Xml.element xml "case" (fun xml -> if Xml.sees xml "node" then Some (script rules xml) else None))

let kind (rules : Statement.rule array) (xml : Xml.t) : Valued.valued_kind =
  let kind_value = Xml.attribute xml "value" expression in
  let kind_root = tower xml in
  { kind_root; kind_value; kind_cases = cases rules xml }

(** Reads the open [<indexedTerms>]. *)
let read (problem : Problem_reader.t) (xml : Xml.t) : Indexed.indexed_proof =
  if problem.is_format_1 then Refusal.reject "<indexedTerms> needs format 2";
  let rules = Array.of_list problem.system.rules in
  let by_cost = Xml.attribute xml "by" (Values.one_of [ ("drift", false); ("cost", true) ]) in
  let stated_lemmas = Xml.repeated xml "lemma" (lemma rules) in
  let valued_kinds = Xml.repeated ~least:1 xml "kind" (kind rules) in
  let entry (xml : Xml.t) : Metered.term * Lemmas.script =
    let root = Problem_reader.term xml in
    (root, script rules xml)
  in
  { by_cost; stated_lemmas; valued_kinds; indexed_entry = Xml.optional_element xml "entry" entry }
