module By_name = Map.Make (String)

let numbers : Z.t By_name.t ref = ref By_name.empty
let spellings : (Z.t, string) Hashtbl.t = Hashtbl.create 64

let number (name : string) : Z.t =
  match By_name.find_opt name !numbers with
  | Some known -> known
  | None ->
    let next = Z.of_int (Hashtbl.length spellings + 1) in
    numbers := By_name.add name next !numbers;
    Hashtbl.add spellings next name;
    next

let spelling (number : Z.t) : string = Hashtbl.find spellings number
