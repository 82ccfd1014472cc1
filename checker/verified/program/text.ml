(** Strings in UTF-8. *)

let is_blank (c : char) : bool = c = ' ' || c = '\t' || c = '\n' || c = '\r'

let words (text : string) : string list =
  String.map (fun c -> if is_blank c then ' ' else c) text |> String.split_on_char ' ' |> List.filter (( <> ) "")

(** Collapses white space, as XML Schema does for tokens. *)
let collapse (text : string) : string = String.concat " " (words text)

let from (start : int) (text : string) : string = String.sub text start (String.length text - start)

let has (pattern : Str.regexp) (text : string) : bool =
  match Str.search_forward pattern text 0 with _ -> true | exception Not_found -> false

(** The ranges of characters that a reader cannot see, or cannot tell from a plain space, as in [schema/src/text.rs]. *)
let hidden : (int * int) list =
  [ (0x0, 0x1f); (0x7f, 0xa0); (0xad, 0xad); (0x34f, 0x34f); (0x600, 0x605); (0x61c, 0x61c);
    (0x6dd, 0x6dd); (0x70f, 0x70f); (0x890, 0x891); (0x8e2, 0x8e2); (0x115f, 0x1160); (0x1680, 0x1680);
    (0x17b4, 0x17b5); (0x180b, 0x180f); (0x2000, 0x200f); (0x2028, 0x202f); (0x205f, 0x206f); (0x2800, 0x2800);
    (0x3000, 0x3000); (0x3164, 0x3164); (0xe000, 0xf8ff); (0xfdd0, 0xfdef); (0xfe00, 0xfe0f); (0xfeff, 0xfeff);
    (0xffa0, 0xffa0); (0xfff0, 0xfffc); (0xfffe, 0xffff); (0x110bd, 0x110bd); (0x110cd, 0x110cd); (0x13430, 0x13442);
    (0x16fe4, 0x16fe4); (0x1bca0, 0x1bca3); (0x1d159, 0x1d159); (0x1d173, 0x1d17a); (0xe0000, 0x10ffff) ]

(** The character whose encoding starts at [at] and its length in bytes, if that is valid UTF-8. *)
let decode (text : string) (at : int) : (int * int) option =
  let byte (offset : int) : int = if at + offset < String.length text then Char.code text.[at + offset] else 0 in
  let length = if byte 0 < 0x80 then 1 else if byte 0 < 0xe0 then 2 else if byte 0 < 0xf0 then 3 else 4 in
  let rec extend (code : int) (offset : int) : int =
    if offset = length then code else extend ((code lsl 6) lor (byte offset land 0x3f)) (offset + 1)
  in
  let code = extend (byte 0 land (0xff lsr length)) 1 in
  let encoded = Buffer.create 4 in
  if Uchar.is_valid code then Buffer.add_utf_8_uchar encoded (Uchar.of_int code);
  if Buffer.contents encoded = String.init length (fun offset -> Char.chr (byte offset)) then Some (code, length) else None

(** Escapes hidden characters and bytes that are no UTF-8, so that text from a file cannot fake a line of output or
    pass for other text. *)
let one_line (text : string) : string =
  let line = Buffer.create (String.length text) in
  let is_hidden (code : int) : bool = List.exists (fun (first, last) -> first <= code && code <= last) hidden in
  let rec add_from (at : int) : unit =
    if at < String.length text then
      match decode text at with
      | None ->
        Printf.bprintf line "\\x%02x" (Char.code text.[at]);
        add_from (at + 1)
      | Some (code, length) ->
        if String.contains "\t\n\r" text.[at] then Buffer.add_string line (Char.escaped text.[at])
        else if is_hidden code then Printf.bprintf line "\\u{%x}" code
        else Buffer.add_substring line text at length;
        add_from (at + length)
  in
  add_from 0;
  Buffer.contents line

(** Input quoted in a message, cut to a readable length between two characters. *)
let quoted (text : string) : string =
  let rec cut (at : int) : int = if at > 0 && Char.code text.[at] land 0xc0 = 0x80 then cut (at - 1) else at in
  "`" ^ (if String.length text > 60 then String.sub text 0 (cut 60) ^ "…" else text) ^ "`"
