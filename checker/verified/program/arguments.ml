(** The command line's grammar and help. *)

type t = Check of Question.t * string list | Print of string

exception Wrong of string

let help : string =
  {|Check certificates with code that is proved sound in Coq

Usage: meander-verified [OPTIONS] <CERTIFICATE>...

Arguments:
  <CERTIFICATE>...  Certificates, each alone or after a prover's answer line; - is standard input

Options:
      --strategy <full|innermost>          The strategy that they must hold for
      --claim <sast|ast|not-past|not-ast>  The least that they must prove, or an answer line; may be repeated
  -h, --help                               Print help
  -V, --version                            Print version

A verdict is about the rules inside the certificate. meander-check --problem compares them with a file.

Exit codes: 0 if all are CERTIFIED, 1 for REJECTED, 2 for UNSUPPORTED or an unreadable file.|}

let wrong (cause : string) : 'a = raise (Wrong (cause ^ "; try --help"))

let with_flag (question : Question.t) (flag : string) (value : string) : Question.t =
  match (flag, Answer.read value) with
  | "--claim", Some claims -> { question with claims = question.claims @ claims }
  | "--strategy", _ when question.innermost <> None -> wrong "--strategy comes twice"
  | "--strategy", _ when value = "full" || value = "innermost" -> { question with innermost = Some (value = "innermost") }
  | _ -> wrong ("invalid value " ^ Text.quoted value ^ " for " ^ flag)

let takes_value (flag : string) : bool = flag = "--claim" || flag = "--strategy"

let rec gather (question : Question.t) (files : string list) (words : string list) : t =
  match words with
  | [] -> Check (question, List.rev files)
  | "--" :: rest -> Check (question, List.rev_append files rest)
  | ("-h" | "--help") :: _ -> Print help
  | ("-V" | "--version") :: _ -> Print ("meander-verified " ^ Version.number)
  | [ flag ] when takes_value flag -> wrong (flag ^ " needs a value")
  | flag :: value :: rest when takes_value flag -> gather (with_flag question flag value) files rest
  | file :: rest when file = "-" || not (String.starts_with ~prefix:"-" file) -> gather question (file :: files) rest
  | word :: rest -> (
      match String.split_on_char '=' word with
      | [ flag; value ] when takes_value flag -> gather (with_flag question flag value) files rest
      | _ -> wrong ("unexpected argument " ^ Text.quoted word))

let read (words : string list) : t =
  match gather { claims = []; innermost = None } [] words with
  | Check (_, []) -> wrong "a certificate is needed"
  | (Check (_, _ :: _) | Print _) as command -> command
