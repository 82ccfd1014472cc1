(** Reads the nodes of a kind or an entry, and builds their tree. *)

open Verified.Disproof

(** Reads a run of elements that each start with a different [<variable>]. *)
let by_variable (xml : Xml.t) (element : string) (content : Xml.t -> 'a) : (Z.t * 'a) list =
  let seen : (Z.t, unit) Hashtbl.t = Hashtbl.create 8 in
  Xml.repeated xml element (fun xml ->
      let variable = Problem_reader.name xml "variable" in
      if Hashtbl.mem seen variable then Refusal.reject ("a second <" ^ element ^ "> for " ^ Text.quoted (Names.spelling variable));
      Hashtbl.add seen variable ();
      (variable, content xml))

let bindings (xml : Xml.t) : (Z.t * Metered.term) list = by_variable xml "substEntry" Problem_reader.term

let move (xml : Xml.t) : move =
  let rule_index = Xml.attribute xml "rule" Values.index in
  let redex = Xml.attribute xml "position" Values.indices in
  { rule_index; redex; extra = Option.value ~default:[] (Xml.optional_element xml "substitution" bindings) }

(** Each element that is a mark, and how its counter is read. *)
let counters : (string * (Xml.t -> counter)) list =
  [
    ("fixedMark", fun xml -> Fixed (Xml.attribute xml "counter" Values.counter));
    ("carriedMark", fun xml -> Carried (Xml.attribute xml "shift" Values.shift));
    ("pairMark", fun xml -> Pair (Xml.attribute xml "firstShift" Values.shift, Xml.attribute xml "secondShift" Values.shift));
    ("growthMark", fun xml -> Scaled (Xml.attribute xml "factor" Values.counter));
    ("closingMark", fun xml -> Closed (Xml.attribute xml "count" Values.counter));
  ]

let mark (counter : Xml.t -> counter) (xml : Xml.t) : mark =
  let amount = counter xml in
  let place = Xml.attribute xml "position" Values.indices in
  let target = Xml.attribute xml "kind" Values.index in
  let matcher = Xml.element xml "substitution" bindings in
  let derivations (element : string) : derivations =
    by_variable xml element (fun xml -> Xml.repeated ~least:1 xml "rewriteStep" move)
  in
  let pump_steps = match amount with Scaled _ | Closed _ -> derivations "pumpDerivation" | Fixed _ | Carried _ | Pair _ -> [] in
  let closing_steps = match amount with Closed _ -> derivations "closingDerivation" | Fixed _ | Carried _ | Pair _ | Scaled _ -> [] in
  { place; target; amount; matcher; pump_steps; closing_steps }

(** A leaf's marks, in the order in which they are played. *)
let marks (order : nesting) (xml : Xml.t) : mark list =
  let any_mark (xml : Xml.t) : mark =
    match List.find_opt (fun (element, _) -> Xml.sees xml element) counters with
    | Some (element, counter) -> Xml.element xml element (mark counter)
    | None -> Xml.unexpected xml "a mark or </node>"
  in
  let sorted = List.stable_sort (fun one other -> List.compare Z.compare one.place other.place) (Xml.children xml any_mark) in
  match order with InnerFirst -> List.rev sorted | Orthogonal | OuterFirst -> sorted

(** A node's parent, and its tree once its children are known. *)
let node (order : nesting) (xml : Xml.t) : int option * (tree list -> tree) =
  let parent = Option.map Z.to_int (Xml.optional xml "parent" Values.index) in
  let probability = Xml.attribute xml "probability" Values.rational in
  let content = Problem_reader.term xml in
  match Xml.optional_element xml "rewriteStep" move with
  | Some move -> (parent, fun children -> Node (probability, content, move, children))
  | None ->
    let leaf = Leaf (probability, { content; marks = marks order xml }) in
    (parent, function [] -> leaf | _ :: _ -> Refusal.reject "it has a child, but no step")

let read (order : nesting) (xml : Xml.t) : tree =
  let nodes = Array.of_list (Xml.repeated ~least:1 xml "node" (node order)) in
  let children : tree list array = Array.make (Array.length nodes) [] in
  let rec build (index : int) : tree =
    let parent, with_children = nodes.(index) in
    let in_node (job : unit -> tree) : tree = Refusal.within (fun () -> Printf.sprintf "node %d before this" (index + 1)) job in
    let tree = in_node (fun () -> with_children children.(index)) in
    match parent with
    | None when index = 0 -> tree
    | Some parent when parent < index ->
      children.(parent) <- tree :: children.(parent);
      build (index - 1)
    | None | Some _ -> in_node (fun () -> Refusal.reject "the first node has no parent, and each other has an earlier one")
  in
  build (Array.length nodes - 1)
