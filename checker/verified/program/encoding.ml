(** From a file's bytes to UTF-8. The XML parser refuses what is no character. *)

let starts (prefix : string) (bytes : string) : bool = String.starts_with ~prefix bytes

let of_utf16 (unit_at : string -> int -> int) (bytes : string) : string =
  let length, text = (String.length bytes, Buffer.create (String.length bytes)) in
  let unit (at : int) : int = if at + 1 < length then unit_at bytes at else 0xffff in
  let rec decode (at : int) : unit =
    if at < length then begin
      let high, low = (unit at, unit (at + 2)) in
      let is_pair = high land 0xfc00 = 0xd800 && low land 0xfc00 = 0xdc00 in
      let code = if is_pair then 0x10000 + ((high land 0x3ff) lsl 10) + (low land 0x3ff) else high in
      Buffer.add_utf_8_uchar text (Uchar.of_int (if Uchar.is_valid code then code else 0xffff));
      decode (at + if is_pair then 4 else 2)
    end
  in
  decode 0;
  Buffer.contents text

let of_latin1 (bytes : string) : string =
  let text = Buffer.create (String.length bytes) in
  String.iter (fun c -> Buffer.add_utf_8_uchar text (Uchar.of_char c)) bytes;
  Buffer.contents text

(** Decodes as the first bytes show, and drops a byte-order mark. *)
let by_bytes (bytes : string) : string =
  let is_zero (at : int) : bool = String.length bytes >= 2 && bytes.[at] = '\000' in
  if starts "\xff\xfe" bytes then of_utf16 String.get_uint16_le (Text.from 2 bytes)
  else if starts "\xfe\xff" bytes then of_utf16 String.get_uint16_be (Text.from 2 bytes)
  else if is_zero 1 then of_utf16 String.get_uint16_le bytes
  else if is_zero 0 then of_utf16 String.get_uint16_be bytes
  else if starts "\xef\xbb\xbf" bytes then Text.from 3 bytes
  else bytes

let declaration : Str.regexp = Str.regexp "<\\?xml[ \t\r\n][^>]*encoding[ \t\r\n]*=[ \t\r\n]*[\"']\\([^\"'>]*\\)"

(** The encoding that the XML declaration names, in upper case. *)
let declared (text : string) : string option =
  match String.index_opt text '<' with
  | Some start when Str.string_match declaration (String.sub text start (min 4096 (String.length text - start))) 0 ->
    Some (String.uppercase_ascii (String.sub text (start + Str.group_beginning 1) (Str.group_end 1 - Str.group_beginning 1)))
  | Some _ | None -> None

(** Of these, only the part that they share with ASCII is read. *)
let extends_ascii : Str.regexp =
  Str.regexp
    "\\(ISO-8859-\\([2-9]\\|1[013-6]\\)\\|\\(WINDOWS-\\|CP\\)125[0-8]\\|KOI8-[RU]\\|SHIFT_JIS\\|EUC-\\(JP\\|KR\\)\\|GB\\(K\\|2312\\|18030\\)\\|BIG5\\)$"

let by_declaration (bytes : string) (text : string) : string =
  let is_ascii () : bool = String.for_all (fun c -> c < '\x80') text in
  let mismatch (name : string) : string = Refusal.reject ("the file is not in its declared encoding " ^ Text.quoted name) in
  match declared text with
  | None | Some ("UTF-8" | "UTF8" | "UTF-16" | "UTF-16LE" | "UTF-16BE") -> text
  | Some (("ASCII" | "US-ASCII") as name) -> if is_ascii () then text else mismatch name
  | Some (("ISO-8859-1" | "LATIN1") as name) -> if is_ascii () || text = bytes then of_latin1 text else mismatch name
  | Some name when not (Str.string_match extends_ascii name 0) ->
    Refusal.unsupported ("the encoding " ^ Text.quoted name ^ " is not supported: use UTF-8")
  | Some name ->
    if is_ascii () then text else Refusal.not_covered ("more than ASCII in the encoding " ^ Text.quoted name ^ ": use UTF-8")

let decode (bytes : string) : string = by_declaration bytes (by_bytes bytes)
