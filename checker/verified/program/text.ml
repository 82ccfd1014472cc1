(** Strings in UTF-8. *)

let is_blank (c : char) : bool = c = ' ' || c = '\t' || c = '\n' || c = '\r'

let words (text : string) : string list =
  String.map (fun c -> if is_blank c then ' ' else c) text |> String.split_on_char ' ' |> List.filter (( <> ) "")

(** Collapses white space, as XML Schema does for tokens. *)
let collapse (text : string) : string = String.concat " " (words text)

let from (start : int) (text : string) : string = String.sub text start (String.length text - start)

(** The control characters, and the separators of lines and paragraphs. *)
let control : Str.regexp = Str.regexp "[\000-\031\127]\\|\xc2[\x80-\x9f]\\|\xe2\x80[\xa8\xa9]"

let has (pattern : Str.regexp) (text : string) : bool =
  match Str.search_forward pattern text 0 with _ -> true | exception Not_found -> false

(** Escapes control characters, so that text from a file cannot fake a line of output. *)
let one_line (text : string) : string =
  Str.global_substitute control (fun whole -> String.escaped (Str.matched_string whole)) text

(** Input quoted in a message, cut to a readable length between two characters. *)
let quoted (text : string) : string =
  let rec cut (at : int) : int = if at > 0 && Char.code text.[at] land 0xc0 = 0x80 then cut (at - 1) else at in
  "`" ^ (if String.length text > 60 then String.sub text 0 (cut 60) ^ "…" else text) ^ "`"
