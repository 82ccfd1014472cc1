(** [meander-verified]: reads the files and prints the verdicts. *)

(** Stops once it is past the limit on size, so an endless input ends too. *)
let read_file (path : string) : string =
  let channel = if path = "-" then stdin else open_in_bin path in
  let bytes, chunk = (Buffer.create 1024, Bytes.create 65536) in
  let rec more () : unit =
    let count = input channel chunk 0 (Bytes.length chunk) in
    Buffer.add_subbytes bytes chunk 0 count;
    if count > 0 && Buffer.length bytes <= Limits.certificate_bytes then more ()
  in
  more ();
  Buffer.contents bytes

(** The verdict, or why the file cannot be read. *)
let examine (question : Question.t) (path : string) : (Verdict.t, string) result =
  let job () : (Verdict.t, string) result =
    match read_file path with
    | bytes -> Ok (Verdict.judge question bytes)
    | exception Sys_error cause ->
      Error ("cannot read " ^ if String.starts_with ~prefix:(path ^ ": ") cause then cause else path ^ ": " ^ cause)
  in
  Option.value (Isolation.run job) ~default:(Ok (Verdict.past_limit "memory or the stack"))

(** The exit code and the lines for one certificate. *)
let report (path : string) (verdict : Verdict.t) : int * string list =
  match verdict with
  | Certified lines ->
    let named = List.mapi (fun index line -> if index = 0 then path ^ ": " ^ line else line) lines in
    (0, ("CERTIFIED" :: named) @ [ "system: the one inside the certificate" ])
  | Rejected cause -> (1, [ "REJECTED"; path ^ ": " ^ cause ])
  | Unsupported cause -> (2, [ "UNSUPPORTED"; path ^ ": " ^ cause ])

(** Prints the verdicts, the worst first, and returns its exit code. *)
let check (question : Question.t) (paths : string list) : int =
  let one (path : string) : int * string list =
    match examine question path with
    | Ok verdict -> report path verdict
    | Error cause when List.compare_length_with paths 1 > 0 -> (2, [ "UNSUPPORTED"; cause ])
    | Error cause -> raise (Sys_error cause)
  in
  let reports = List.stable_sort (fun (a, _) (b, _) -> compare b a) (List.rev (List.rev_map one paths)) in
  List.iter (fun (_, lines) -> List.iter (fun line -> print_string (Text.one_line line ^ "\n")) lines) reports;
  fst (List.hd reports)

let run () : int =
  match Arguments.read (List.tl (Array.to_list Sys.argv)) with
  | Check (question, paths) -> check question paths
  | Print text ->
    print_endline text;
    0

let fail (cause : string) : int =
  prerr_endline ("error: " ^ Text.one_line cause);
  2

let () =
  Sys.set_signal Sys.sigpipe Signal_ignore;
  Sys.set_signal Sys.sigchld Signal_default;
  Unix._exit
    (try
       let code = run () in
       flush stdout;
       code
     with
     | Arguments.Wrong cause | Sys_error cause -> fail cause
     | Unix.Unix_error (error, call, _) -> fail (call ^ ": " ^ Unix.error_message error))
