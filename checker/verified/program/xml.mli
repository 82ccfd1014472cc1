(** A strict cursor over XML: each element and attribute is either asked for or refused. *)

type t

(** [document ~line text read] reads the whole [text], which is in UTF-8 and begins in this line of its file. *)
val document : line:int -> string -> (t -> 'a) -> 'a

(** The name of the element that starts next, if one does. *)
val peek : t -> string option

val sees : t -> string -> bool

(** [element xml name content] reads the next element. [content] takes its attributes and children. *)
val element : t -> string -> (t -> 'a) -> 'a

(** Reads a run of at least [least] elements with this name. The default is 0. *)
val repeated : ?least:int -> t -> string -> (t -> 'a) -> 'a list

(** Reads the next element if it has this name. *)
val optional_element : t -> string -> (t -> 'a) -> 'a option

(** Reads all further children of the open element, each by one call. *)
val children : t -> (t -> 'a) -> 'a list

(** Reads an element that holds only text, which is kept exactly. *)
val text : t -> string -> string

(** Takes an attribute of the innermost open element, and reads it with one of [Values]. *)
val attribute : t -> string -> (string -> 'a) -> 'a

val optional : t -> string -> (string -> 'a) -> 'a option

(** Rejects what comes next, and says what was expected. *)
val unexpected : t -> string -> 'a
