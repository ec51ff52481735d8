// No hidden quadratic work: each program at n and at 10n. Linear work takes about 10 times as long, quadratic 100.
import { alternate, atMost, importOri, isSelected, table } from "./harness.js";

/** Both sizes are past the one at which V8 starts to give each array pages of its own, at a step in cost. */
const N = 50_000;
/** Caches, the garbage collector and a logarithm make a larger run somewhat slower for each step. */
const LIMIT = 25;

const PROGRAMS = {
  push: "`xs = xs.push(…)`",
  spread: "`xs = [...xs, x]`",
  concat: "`xs = xs + [x]`",
  set_element: "`xs[i] = v`",
  set_cell: "`grid[i][j] = v`",
  push_to_row: "`rows[i] = rows[i].push(…)`",
  map_insert: "`m = m.insert(…)`",
  map_assign: "`m[k] = v`",
  map_of_lists: "`m[k] = (m[k] ?? []).push(…)`",
  set_insert: "Set insertion, of tuples",
  accumulator: "Accumulators of a tail-recursive function",
  mutual_accumulator: "An accumulator of two that call each other",
  threaded: "An accumulator passed through tree recursion",
  fold: "The accumulator of `fold`",
  fold_with_function: "The same, with a named function",
  struct_method: "`s = s.add(n: i)` and `pop`, from another module",
  mut_parameter: "A `mut` parameter",
  sink_parameter: "A `sink` parameter",
  mut_self: "`mut self`",
  mut_closure: "A closure's `mut` parameter",
  head_and_tail: "Recursion on `[head, ..tail]`",
  stack_pattern: "A stack taken apart by `[..rest, last]`",
  drop_prefix: "`s = s.substring(…)`, dropping a prefix",
  ascii_string: "`s[i]` and `s.len()`, ASCII",
  wide_string: "`s[i]` and `s.len()`, not ASCII",
  strings_in_structs: "The same, on six strings in structs",
  swap_helper: "Swaps by a closure that is not known",
  refusals: "A helper that gives a `Result`, and the old map kept on an `Err`",
  list_trials: "Updates of a list that are thrown away",
  map_trials: "The same, of a map",
  every_list: "Every version of a list kept, then read and updated at random",
  every_map: "The same, of a map",
  old_and_new: "The old list read while the new one is written",
  prepending: "`[x, ...xs]`",
  middle: "`insert` and `remove` in the middle",
  queue: "A queue in a struct",
  slices: "Long slices of one list",
  oldest_key: "Evicting a map's oldest key",
  nested: "A list in a struct in a map in a variant in a map",
  map_of_sets: "A map of sets",
  trait_object: "A list that goes through a trait object",
  handler_state: "A list in a handler's state",
  fixed_capacity: "A fixed-capacity list",
  measured_text: "Text that is measured as it grows",
  text_suffixes: "Dropping a prefix of text with emoji",
};

async function built(flags) {
  const modules = ["growth", "conventions", "sharing"].map((name) => importOri(`running/${name}.ori`, flags));
  return Object.assign({}, ...(await Promise.all(modules)));
}

export default async function run() {
  const builds = { optimised: await built([]), plain: await built(["--no-optimize"]) };
  const rows = [];
  for (const [name, title] of Object.entries(PROGRAMS).filter(([name]) => isSelected(name))) {
    const row = [title];
    for (const [build, programs] of Object.entries(builds)) {
      // Ten small runs, so that both sides are long enough to time. Each program gives its `n`.
      const small = () => Array.from({ length: 10 }, () => programs[name](N)).reduce((a, b) => a + b);
      const times = await alternate(
        { small, large: () => programs[name](10 * N), expected: () => 10 * N },
        { rounds: 3 },
      );
      row.push(
        `${(times.small / 10).toFixed(1)} ms`,
        atMost(`${name}, ${build}`, (10 * times.large) / times.small, LIMIT),
      );
    }
    rows.push(row);
  }
  const n = `n = ${N.toLocaleString("en")}`;
  if (rows.length > 0) table(["Pattern", n, "Growth at 10n", `\`--no-optimize\`: ${n}`, "Growth at 10n"], rows);
}
