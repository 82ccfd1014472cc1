(** What the command line asks of a certificate. *)

type t = { claims : Answer.t list; innermost : bool option }

(** An innermost disproof also answers for full rewriting, and a proof for full rewriting also for
    innermost. A question with a claim is about all terms, and by default about full rewriting. *)
let require_answered (question : t) (problem : Problem_reader.t) : unit =
  let has_claim = question.claims <> [] in
  let innermost = problem.system.innermost in
  let asked_innermost = Option.value question.innermost ~default:(innermost && not has_claim) in
  let require (claim : Answer.t) : unit =
    Answer.require_stated problem claim;
    if asked_innermost <> innermost && Answer.is_disproof claim <> innermost then
      Refusal.reject (Answer.words claim ^ " is shown only for " ^ Wording.strategy problem.system ^ " rewriting");
    if has_claim && (not (Answer.is_disproof claim)) && problem.start <> AllTerms then
      Refusal.reject (Answer.words claim ^ " is asked of all terms, but shown only" ^ Wording.start problem.start)
  in
  List.iter require (if has_claim then question.claims else Answer.stated problem)
