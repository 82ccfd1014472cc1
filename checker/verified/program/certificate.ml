(** Reads a whole certificate, which may follow a prover's answer line. *)

open Verified

(** Each half comes with its claim. *)
type t = {
  problem : Problem_reader.t;
  termination : (Statement.claim * Soundness.proof) option;
  disproof : (Statement.claim * Soundness.proof) option;
}

let content (xml : Xml.t) : t =
  let problem = Problem_reader.read xml in
  let termination = Option.map (fun claim -> (claim, Xml.element xml "terminationProof" (Termination_reader.read problem))) problem.proved in
  let disproof = Option.map (fun claim -> (claim, Disproof_reader.read problem xml)) problem.disproved in
  { problem; termination; disproof }

(** The first line without its end, and where the second starts. *)
let first_line (text : string) : string * int =
  let length = String.length text in
  let rec find (at : int) : int = if at = length || text.[at] = '\n' || text.[at] = '\r' then at else find (at + 1) in
  let stop = find 0 in
  (String.sub text 0 stop, if stop + 1 < length && String.sub text stop 2 = "\r\n" then stop + 2 else min length (stop + 1))

let read (bytes : string) : t =
  let text = Encoding.decode bytes in
  let line, rest = first_line text in
  let document ~(line : int) (text : string) : t = Xml.document ~line text (fun xml -> Xml.element xml "certificate" content) in
  match Answer.read (String.trim line) with
  | None when String.lowercase_ascii (String.trim line) = "maybe" -> Refusal.reject "the answer is `maybe`, which has no certificate"
  | None -> document ~line:1 text
  | Some answer ->
    let certificate = document ~line:2 (Text.from rest text) in
    Refusal.within (fun () -> "the answer line") (fun () -> List.iter (Answer.require_stated certificate.problem) answer);
    certificate
