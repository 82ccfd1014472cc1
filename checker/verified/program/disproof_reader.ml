(** Reads a disproof: its proof rule, its kinds and its entry. *)

open Verified.Disproof

type rational = Verified.QArith_base.coq_Q

let rational (xml : Xml.t) (key : string) : rational = Xml.attribute xml key Values.rational
let balance (xml : Xml.t) : rational * rational = (rational xml "weight", rational xml "sum")
let no_balance (_ : Xml.t) : rational * rational = (Values.rational "0", Values.rational "0")

let nesting (xml : Xml.t) : nesting =
  Xml.attribute xml "nesting" (Values.one_of [ ("none", Orthogonal); ("inner-first", InnerFirst); ("outer-first", OuterFirst) ])

(** The kinds, and what [preamble] reads in each before its pumps. *)
let kinds_with ?(order : nesting = Orthogonal) ?(balance : Xml.t -> rational * rational = balance) (preamble : Xml.t -> 'a)
    (xml : Xml.t) : 'a list * kind list =
  List.split
    (Xml.repeated ~least:1 xml "kind" (fun xml ->
         let own = preamble xml in
         let weight, stated_sum = balance xml in
         let pumps = Xml.repeated xml "pump" Tree_reader.bindings in
         (own, { weight; stated_sum; pumps; body = Tree_reader.read order xml })))

let order_of (rule : proof_rule) : nesting =
  match rule with
  | Drift order | Product (order, _) -> order
  | NormalArguments _ | TwoCounters _ | ClosingSubstitution _ | ContextPumping _ | Duplication _ | Growth | ExponentialValues _ ->
    Orthogonal

let with_kinds (xml : Xml.t) (rule : proof_rule) : proof_rule * kind list = (rule, snd (kinds_with ~order:(order_of rule) ignore xml))

let two_counters (xml : Xml.t) : proof_rule * kind list =
  let rule = TwoCounters (rational xml "firstSum", rational xml "secondSum", rational xml "productSum") in
  (rule, snd (kinds_with ~balance:no_balance ignore xml))

let closing_substitution (xml : Xml.t) : proof_rule * kind list =
  let base = Xml.element xml "base" Problem_reader.term in
  with_kinds xml (ClosingSubstitution (base, Xml.element xml "closing" Tree_reader.bindings))

let context_pumping (xml : Xml.t) : proof_rule * kind list =
  let hole = Xml.attribute xml "hole" Values.indices in
  let height = Xml.attribute xml "height" Values.counter in
  let frame = Xml.element xml "context" Problem_reader.term in
  with_kinds xml (ContextPumping (frame, hole, Xml.element xml "base" Problem_reader.term, height))

let duplication (xml : Xml.t) : proof_rule * kind list =
  let weights, kinds = kinds_with ~balance:no_balance (fun xml -> Tree_reader.by_variable xml "variableWeight" balance) xml in
  (Duplication weights, kinds)

let exponential_values (xml : Xml.t) : proof_rule * kind list =
  let base = rational xml "base" in
  let pays, kinds = kinds_with (fun xml -> Xml.attribute xml "role" (Values.one_of [ ("pay", true); ("generate", false) ])) xml in
  (ExponentialValues (base, pays), kinds)

let proof_rules : (string * (Xml.t -> proof_rule * kind list)) list =
  [
    ("drift", fun xml -> with_kinds xml (Drift (nesting xml)));
    ("normalArguments", fun xml -> with_kinds xml (NormalArguments (Xml.attribute xml "start" Values.counter)));
    ("twoCounters", two_counters);
    ("closingSubstitution", closing_substitution);
    ("contextPumping", context_pumping);
    ("duplication", duplication);
    ("growth", fun xml -> with_kinds xml Growth);
    ("exponentialValues", exponential_values);
    ("product", fun xml -> with_kinds xml (Product (nesting xml, rational xml "base")));
  ]

let proof_rule (xml : Xml.t) : proof_rule * kind list =
  match Xml.peek xml with
  | None -> Xml.unexpected xml "a proof rule"
  | Some element -> (
      match List.assoc_opt element proof_rules with
      | Some read -> Xml.element xml element read
      | None -> Refusal.unsupported ("unknown proof rule " ^ Text.quoted element))

(** Reads [<proof>] and, if there is a start, [<entry>]. Indexed terms hold their own. *)
let read (problem : Problem_reader.t) (xml : Xml.t) : Verified.Soundness.proof =
  let content (xml : Xml.t) : (Verified.Indexed.indexed_proof, proof_rule * kind list) Either.t =
    if Xml.sees xml "indexedTerms" then Left (Xml.element xml "indexedTerms" (Indexed_reader.read problem)) else Right (proof_rule xml)
  in
  match (Xml.element xml "proof" content, problem.start) with
  | Left indexed, _ -> DisprovesIndexed indexed
  | Right (by_rule, kinds), AllTerms -> Disproves { by_rule; kinds; entry = None }
  | Right (by_rule, kinds), (BasicTerms | OneTerm _) ->
    Disproves { by_rule; kinds; entry = Some (Xml.element xml "entry" (Tree_reader.read (order_of by_rule))) }
