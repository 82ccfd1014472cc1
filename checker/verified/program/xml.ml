type ahead = Start of string * Xmlm.attribute list | End | Eof

type t = {
  input : Xmlm.input;
  mutable ahead : ahead;
  (* The character data before [ahead]. *)
  mutable data : string;
  (* Where the reader is, for messages. *)
  mutable place : Xmlm.pos;
  mutable depth : int;
  (* The innermost open element, and its attributes that were not asked for yet. *)
  mutable name : string;
  mutable attributes : (string * string) list;
  mutable prefixes : int;
}

let schema_instance : string = "http://www.w3.org/2001/XMLSchema-instance"

(** No name of the format is in a namespace, and none has braces. *)
let spelt ((space, local) : Xmlm.name) : string = if space = "" then local else "{" ^ space ^ "}" ^ local

let rec move (xml : t) : unit =
  xml.place <- Xmlm.pos xml.input;
  match Xmlm.input xml.input with
  | `Dtd None -> move xml
  | `Dtd (Some _) -> Refusal.reject "a DTD is refused, and with it entity definitions"
  | `Data data ->
    xml.data <- data;
    move xml
  | `El_start (name, attributes) -> xml.ahead <- Start (spelt name, attributes)
  | `El_end -> xml.ahead <- End

let advance (xml : t) : unit =
  xml.data <- "";
  move xml

let peek (xml : t) : string option = match xml.ahead with Start (name, _) -> Some name | End | Eof -> None
let sees (xml : t) (name : string) : bool = match xml.ahead with Start (next, _) -> next = name | End | Eof -> false

let unexpected (xml : t) (expected : string) : 'a =
  let found =
    match xml.ahead with
    | Start (name, _) -> "the element " ^ Text.quoted name
    | End -> "a closing tag"
    | Eof -> "the end of the file"
  in
  Refusal.reject ("expected " ^ expected ^ ", found " ^ found)

let require_no_data (xml : t) : unit =
  if not (String.for_all Text.is_blank xml.data) then Refusal.reject ("unexpected text " ^ Text.quoted (String.trim xml.data))

let binds_prefix (((space, local), value) : Xmlm.attribute) : bool = space = Xmlm.ns_xmlns && local <> "xmlns" && value <> ""

(** What every schema allows: prefix bindings, and hints at where the schema is. *)
let is_about_namespaces (((space, local), value) as attribute : Xmlm.attribute) : bool =
  binds_prefix attribute
  || (space = Xmlm.ns_xmlns && local = "xmlns" && value = "")
  || (space = schema_instance && (local = "schemaLocation" || local = "noNamespaceSchemaLocation"))

let enter (xml : t) (name : string) (attributes : Xmlm.attribute list) : unit =
  let count = List.length attributes in
  if count > Limits.attributes then Refusal.reject "malformed XML: too many attributes";
  if List.length (List.sort_uniq compare (List.map fst attributes)) < count then
    Refusal.reject "malformed XML: an attribute comes twice";
  xml.prefixes <- xml.prefixes + List.length (List.filter binds_prefix attributes);
  if xml.prefixes > Limits.attributes then Refusal.unsupported "too many namespace prefixes";
  let own = List.filter (fun attribute -> not (is_about_namespaces attribute)) attributes in
  xml.name <- name;
  xml.attributes <- List.map (fun (key, value) -> (spelt key, Text.collapse value)) own;
  xml.depth <- xml.depth + 1;
  let place = xml.place in
  advance xml;
  (* Until a child is asked for, a fault is this element's. *)
  xml.place <- place

let leave (xml : t) : unit =
  List.iter (fun (key, _) -> Refusal.reject ("<" ^ xml.name ^ "> has no attribute " ^ Text.quoted key)) xml.attributes;
  require_no_data xml;
  if xml.ahead <> End then unexpected xml ("</" ^ xml.name ^ ">");
  xml.depth <- xml.depth - 1;
  if xml.depth > 0 then advance xml else xml.ahead <- Eof

let element (xml : t) (name : string) (content : t -> 'a) : 'a =
  require_no_data xml;
  let outer_name, outer_attributes, outer_prefixes = (xml.name, xml.attributes, xml.prefixes) in
  (match xml.ahead with
   | Start (next, attributes) when next = name -> enter xml name attributes
   | Start _ | End | Eof -> unexpected xml ("<" ^ name ^ ">"));
  let value = content xml in
  leave xml;
  xml.name <- outer_name;
  xml.attributes <- outer_attributes;
  xml.prefixes <- outer_prefixes;
  value

let repeated ?(least : int = 0) (xml : t) (name : string) (content : t -> 'a) : 'a list =
  let rec more (count : int) (values : 'a list) : 'a list =
    if count < least || sees xml name then more (count + 1) (element xml name content :: values) else List.rev values
  in
  more 0 []

let optional_element (xml : t) (name : string) (content : t -> 'a) : 'a option =
  if sees xml name then Some (element xml name content) else None

let children (xml : t) (read : t -> 'a) : 'a list =
  let rec more (values : 'a list) : 'a list = if peek xml = None then List.rev values else more (read xml :: values) in
  more []

let text (xml : t) (name : string) : string =
  element xml name (fun xml ->
      let data = xml.data in
      xml.data <- "";
      data)

let optional (xml : t) (key : string) (read : string -> 'a) : 'a option =
  let value = List.assoc_opt key xml.attributes in
  xml.attributes <- List.remove_assoc key xml.attributes;
  Refusal.within (fun () -> "the attribute `" ^ key ^ "` of <" ^ xml.name ^ ">") (fun () -> Option.map read value)

let attribute (xml : t) (key : string) (read : string -> 'a) : 'a =
  match optional xml key read with
  | Some value -> value
  | None -> Refusal.reject ("<" ^ xml.name ^ "> lacks the attribute `" ^ key ^ "`")

let document ~(line : int) (text : string) (read : t -> 'a) : 'a =
  let input = Xmlm.make_input ~enc:(Some `UTF_8) (`String (0, text)) in
  let xml = { input; ahead = Eof; data = ""; place = (1, 1); depth = 0; name = ""; attributes = []; prefixes = 0 } in
  let place () : string = Printf.sprintf "line %d, column %d" (fst xml.place + line - 1) (snd xml.place) in
  let malformed (place : Xmlm.pos) (cause : string) : 'a =
    xml.place <- place;
    Refusal.reject ("malformed XML: " ^ cause)
  in
  Refusal.within place (fun () ->
      (match Lexical.fault text with Some (offset, cause) -> ignore (malformed (Lexical.place text offset) cause) | None -> ());
      try
        advance xml;
        let value = read xml in
        if not (Xmlm.eoi input) then Refusal.reject "expected the end of the file";
        value
      with Xmlm.Error (place, error) -> malformed place (Xmlm.error_message error))
