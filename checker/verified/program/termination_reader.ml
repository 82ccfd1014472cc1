(** Reads a proof of termination. *)

open Verified

type context = {
  book : Case_book.t;
  innermost : bool;
  (* In a layered proof, the numbers of all cases, which are all usable. *)
  layers : Z.t list option;
}

let case_number (word : string) : Z.t = Z.succ (Values.index word)
let case_numbers (words : string) : Z.t list = List.map Z.succ (Values.indices words)

let named_cases (context : context) (xml : Xml.t) (attribute : string) : Z.t list =
  let numbers = Xml.attribute xml attribute case_numbers in
  List.iter (fun number -> ignore (Case_book.find context.book number)) numbers;
  numbers

let usable (context : context) (xml : Xml.t) : Z.t list =
  match context.layers with
  | None -> named_cases context xml "usable"
  | Some all ->
    ignore (Xml.attribute xml "usable" case_numbers);
    all

(** The case, the outcome and the position. *)
let call (context : context) (xml : Xml.t) : Z.t * Z.t * Z.t list =
  let number = Xml.attribute xml "case" case_number in
  let outcome = Xml.attribute xml "outcome" Values.index in
  let position = Xml.attribute xml "position" Values.indices in
  Option.iter (fun case -> Case_book.require_call case outcome position) (Case_book.find context.book number);
  (number, outcome, position)

let key ((number, outcome, position) : Z.t * Z.t * Z.t list) : Places.key = number :: outcome :: position

let removals (context : context) (xml : Xml.t) : Removals.removal list =
  Xml.repeated xml "removed" (fun xml ->
      let number = Xml.attribute xml "case" case_number in
      let outcome = Xml.optional xml "outcome" Values.index in
      (match (Case_book.find context.book number, outcome) with
       | Some case, Some index -> ignore (Case_book.outcome case index)
       | None, _ | _, None -> ());
      (number, outcome))

let interpretation (context : context) (xml : Xml.t) : Stages.stage =
  match Measure_reader.read xml ~innermost:context.innermost with
  | Polynomial measure -> Interpretation (measure, removals context xml)
  | WithMaxima _ -> Refusal.reject "an interpretation has no maxima"

let rank (context : context) (xml : Xml.t) : Stages.stage =
  let ranked = named_cases context xml "cases" in
  let rank_usable = usable context xml in
  let measure = Measure_reader.read xml ~innermost:context.innermost in
  let calls = Xml.repeated xml "call" (call context) in
  Measure_reader.require_once "call" (List.filter (fun (number, _, _) -> Option.is_some (Case_book.find context.book number)) calls);
  Rank (measure, { ranked; rank_usable; rank_calls = List.map key calls; rank_removed = removals context xml })

let by_subterm (xml : Xml.t) : Descents.order =
  let projection (xml : Xml.t) : (Z.t * Z.t) * Z.t =
    let argument = Xml.attribute xml "argument" Values.index in
    (Measure_reader.symbol xml, argument)
  in
  let projections = Xml.repeated xml "projection" projection in
  Measure_reader.require_once "symbol" (List.map fst projections);
  BySubterm projections

let by_cost (context : context) (xml : Xml.t) : Descents.order =
  let usable = usable context xml in
  ByCost (Measure_reader.read xml ~innermost:context.innermost, usable)

let descent_step (context : context) (xml : Xml.t) : Descents.descent_step =
  let step (order : Xml.t -> Descents.order) (xml : Xml.t) : Descents.descent_step =
    let ordered_by = order xml in
    let pairs =
      Xml.repeated xml "pair" (fun xml ->
          let strict = Xml.attribute xml "strict" Values.truth in
          (key (call context xml), strict))
    in
    { ordered_by; compared = List.map fst pairs; strict_pairs = List.map fst (List.filter snd pairs) }
  in
  match Xml.peek xml with
  | Some ("sizeChange" as element) -> Xml.element xml element (step (fun _ -> BySizeChange))
  | Some ("subterm" as element) -> Xml.element xml element (step by_subterm)
  | Some ("byCost" as element) -> Xml.element xml element (step (by_cost context))
  | Some _ | None -> Xml.unexpected xml "a step or </descent>"

let descent (context : context) (xml : Xml.t) : Stages.stage =
  let group = named_cases context xml "cases" in
  Descent (group, Xml.children xml (descent_step context))

let stage (context : context) (xml : Xml.t) : Stages.stage =
  let element = Option.value ~default:"" (Xml.peek xml) in
  match List.assoc_opt element [ ("interpretation", interpretation); ("rank", rank); ("descent", descent) ] with
  | None -> Refusal.unsupported ("unknown proof rule " ^ Text.quoted element)
  | Some read ->
    let stage = Xml.element xml element (read context) in
    List.iter (Case_book.remove context.book) (Stages.removes stage);
    stage

let unfolding (context : context) (system : Statement.system) (xml : Xml.t) : Unfoldings.unfolding =
  let unfolded, unfolded_outcome, unfolded_at = call context xml in
  let new_cases =
    Xml.repeated xml "case" (fun xml : Cases.case ->
        let { Statement.lhs; rhs } = Problem_reader.rule xml in
        let normals = Xml.repeated xml "normal" Problem_reader.term in
        { number = Case_book.next_number context.book; source = lhs; results = rhs; normals })
  in
  Case_book.remove context.book unfolded;
  Case_book.add context.book system new_cases;
  { unfolded; unfolded_outcome; unfolded_at; new_cases }

(** The proofs take the start case for a rule. That is the same unless its symbol stands inside a case. *)
let require_start_on_top (root : Metered.term) (case : Cases.case) : unit =
  let inner = List.concat_map Statement.subterms (Cases.known case @ List.map snd case.results) in
  if List.exists (Unifiers.same_head root) inner then Refusal.not_covered "the start symbol inside a stated case"

let rule_out_unreached (context : context) (system : Statement.system) (start : Statement.start) (proof : Termination.termination) : unit =
  match start with
  | AllTerms | BasicTerms -> ()
  | OneTerm term ->
    if not (Unfoldings.check_unfoldings system (Cases.possible system (Cases.originals system)) proof.unfoldings) then
      Refusal.reject "an unfolding fails the verified check; meander-check names the place and the cause";
    let root = StartCase.start_source proof.start_symbol term in
    List.iter (fun (each : Unfoldings.unfolding) -> List.iter (require_start_on_top root) each.new_cases) proof.unfoldings;
    let cases = Termination.unfolded_cases system proof in
    List.iter (Case_book.rule_out context.book) (StartCase.unreached_from (Calls.callees system cases) cases root)

(** Reads the attributes and children of the open [<terminationProof>]. *)
let read (problem : Problem_reader.t) (xml : Xml.t) : Soundness.proof =
  let through_innermost = Xml.optional xml "throughInnermost" Values.truth = Some true in
  let layered = Xml.optional xml "layered" Values.truth = Some true in
  let start_symbol = match problem.start with OneTerm _ -> Problem_reader.name xml "startSymbol" | AllTerms | BasicTerms -> Z.one in
  let bare : Termination.termination = { through_innermost; layered; start_symbol; unfoldings = []; stages = [] } in
  let system = Termination.setting problem.system problem.start bare in
  (match problem.start with
   | OneTerm term when not (StartCase.is_new problem.system start_symbol term) -> Refusal.reject "the start symbol is not new"
   | OneTerm _ | AllTerms | BasicTerms -> ());
  let all = List.mapi (fun index _ -> Z.of_int (index + 1)) system.rules in
  let layers = if layered && not system.innermost then Some all else None in
  let context = { book = Case_book.create system; innermost = system.innermost; layers } in
  let proof = { bare with unfoldings = Xml.repeated xml "unfolding" (unfolding context system) } in
  rule_out_unreached context system problem.start proof;
  Proves { proof with stages = Xml.element xml "stages" (fun xml -> Xml.children xml (stage context)) }
