(** What XML forbids and Xmlm lets pass: a second byte-order mark, a declaration after the start, and a
    character reference whose number overflows. *)

let declaration : Str.regexp = Str.regexp_case_fold "<\\?xml[ \t\r\n?]"

(** More digits than any character has, after leading zeros. *)
let long_reference : Str.regexp =
  Str.regexp ("&#x?0*[1-9a-fA-F]" ^ String.concat "" (List.init 7 (fun _ -> "[0-9a-fA-F]")))

(** Nothing is markup between each of these and its end. *)
let sections : (string * string) list = [ ("<!--", "-->"); ("<![CDATA[", "]]>"); ("<?", "?>") ]

let stands (text : string) (at : int) (part : string) : bool =
  at + String.length part <= String.length text && String.sub text at (String.length part) = part

(** Where the section that starts here ends. Xmlm refuses one that is never closed. *)
let after_section (text : string) (at : int) : int =
  match List.find_opt (fun (opening, _) -> stands text at opening) sections with
  | None -> at + 1
  | Some (opening, closing) -> (
      try Str.search_forward (Str.regexp_string closing) text (at + String.length opening) with Not_found -> String.length text)

(** The offset and the cause of the first such fault. *)
let fault (text : string) : (int * string) option =
  let rec scan (at : int) : (int * string) option =
    if at + 1 >= String.length text then None
    else
      match (text.[at], text.[at + 1]) with
      | '<', '?' when at > 0 && Str.string_match declaration text at -> Some (at, "a declaration is not allowed here")
      | '<', ('?' | '!') -> scan (after_section text at)
      | '&', '#' when Str.string_match long_reference text at -> Some (at, "this reference is no character")
      | _ -> scan (at + 1)
  in
  if stands text 0 "\xef\xbb\xbf" then Some (0, "a second byte-order mark") else scan 0

(** The line and the column of an offset, from 1. *)
let place (text : string) (offset : int) : int * int =
  let next ((line, column) : int * int) (c : char) : int * int = if c = '\n' then (line + 1, 1) else (line, column + 1) in
  String.fold_left next (1, 1) (String.sub text 0 offset)
