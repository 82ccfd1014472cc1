(** Runs a job in a process of its own. OCaml cannot catch every lack of stack or memory, and no
    certificate should depend on what another has left behind. *)

(** The job's result, unless its process dies. *)
let run (job : unit -> 'a) : 'a option =
  let reading, writing = Unix.pipe () in
  match Unix.fork () with
  | 0 ->
    let deliver () : unit =
      let channel = Unix.out_channel_of_descr writing in
      Marshal.to_channel channel (job ()) [];
      close_out channel
    in
    Unix._exit (match deliver () with () -> 0 | exception _ -> 2)
  | child ->
    Unix.close writing;
    let channel = Unix.in_channel_of_descr reading in
    let result : 'a option = try Some (Marshal.from_channel channel) with End_of_file | Failure _ -> None in
    close_in channel;
    if snd (Unix.waitpid [] child) = WEXITED 0 then result else None
