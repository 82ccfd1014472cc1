(** Reads the [<measure>] of a stage. *)

open Verified

type monomial = QArith_base.coq_Q * (Z.t * Z.t) list
type meaning = { symbol : Z.t * Z.t; sizes : monomial list list; costs : monomial list list }

(** Components count from 1, as part 0 of a value is its cost. *)
let polynomial (xml : Xml.t) : monomial list =
  let factor (xml : Xml.t) : Z.t * Z.t =
    let argument = Xml.attribute xml "argument" Values.index in
    (argument, Z.succ (Xml.attribute xml "component" Values.index))
  in
  Xml.repeated xml "monomial" (fun xml ->
      let coefficient = Xml.attribute xml "coefficient" Values.rational in
      (coefficient, Xml.repeated xml "factor" factor))

(** The [arity] and the [<name>] of the open element. *)
let symbol (xml : Xml.t) : Z.t * Z.t =
  let arity = Xml.attribute xml "arity" Values.count in
  (Problem_reader.name xml "name", arity)

let meaning (xml : Xml.t) : meaning =
  let symbol = symbol xml in
  let sizes = Xml.repeated ~least:1 xml "size" polynomial in
  { symbol; sizes; costs = (match Xml.repeated xml "cost" polynomial with [] -> [ [] ] | costs -> costs) }

let require_once (what : string) (keys : 'a list) : unit =
  if List.compare_lengths (List.sort_uniq compare keys) keys <> 0 then Refusal.reject ("a " ^ what ^ " is listed twice")

let require_fit ~(dimension : Z.t) ~(maxima : bool) ({ symbol = _, arity; sizes; costs } : meaning) : unit =
  let require_monomial ((coefficient, factors) : monomial) : unit =
    if maxima && List.length factors > 1 then Refusal.reject "a measure with maxima has no products";
    if (not maxima) && Z.sign coefficient.coq_Qnum < 0 then Refusal.reject "a coefficient is negative";
    if List.exists (fun (argument, component) -> Z.geq argument arity || Z.gt component dimension) factors then
      Refusal.reject "a factor names an argument or a component that does not exist";
    require_once "monomial's argument" (List.map fst factors)
  in
  if not (maxima || (List.length sizes = Z.to_int dimension && List.length costs = 1)) then
    Refusal.reject "a symbol needs one size for each component, and at most one cost";
  List.iter (List.iter require_monomial) (costs @ sizes)

let with_maxima (meanings : meaning list) : Maxima.valuation =
  let pieces = List.map (List.map (fun (coefficient, factors) -> (coefficient, Option.map fst (List.nth_opt factors 0)))) in
  WithMaxima (List.map (fun { symbol; sizes; costs } -> (symbol, (pieces costs, pieces sizes))) meanings)

let polynomials (dimension : Z.t) (meanings : meaning list) : Maxima.valuation =
  let table = Hashtbl.of_seq (Seq.map (fun each -> (each.symbol, each.costs @ each.sizes)) (List.to_seq meanings)) in
  let stated (symbol : Z.t * Z.t) (part : Z.t) : monomial list =
    Option.value ~default:[] (Option.bind (Hashtbl.find_opt table symbol) (fun parts -> List.nth_opt parts (Z.to_int part)))
  in
  Polynomial { dimension; stated }

let read (xml : Xml.t) ~(innermost : bool) : Maxima.valuation =
  Xml.element xml "measure" (fun xml ->
      let dimension = Z.succ (Xml.attribute xml "dimension" Values.index) in
      if Z.to_int dimension > Limits.dimension then Values.exceeds Limits.dimension "components";
      let maxima = Xml.optional xml "maxima" Values.truth = Some true in
      let meanings = Xml.repeated xml "symbol" meaning in
      if maxima && not (innermost && Z.equal dimension Z.one) then
        Refusal.reject "a measure with maxima needs an innermost proof, and has one component";
      require_once "symbol" (List.map (fun each -> each.symbol) meanings);
      List.iter (require_fit ~dimension ~maxima) meanings;
      if maxima then with_maxima meanings else polynomials dimension meanings)
