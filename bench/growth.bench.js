// No hidden quadratic work: each program at n and at 10n. Linear work takes about 10 times as long, quadratic 100.
import { alternate, atMost, importOri, isSelected, table } from "./harness.js";

/** Both sizes are past the one at which V8 starts to give each array pages of its own, at a step in cost. */
const N = 50_000;
/** Caches and the garbage collector make a larger run somewhat slower for each step. */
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
};

export default async function run() {
  const programs = { ...(await importOri("running/growth.ori")), ...(await importOri("running/conventions.ori")) };
  const rows = [];
  for (const [name, title] of Object.entries(PROGRAMS).filter(([name]) => isSelected(name))) {
    // Ten small runs, so that both sides are long enough to time. Each program gives its `n`.
    const small = () => Array.from({ length: 10 }, () => programs[name](N)).reduce((a, b) => a + b);
    const times = await alternate(
      { small, large: () => programs[name](10 * N), expected: () => 10 * N },
      { rounds: 3 },
    );
    const growth = atMost(name, (10 * times.large) / times.small, LIMIT);
    rows.push([title, `${(times.small / 10).toFixed(2)} ms`, `${times.large.toFixed(1)} ms`, growth]);
  }
  if (rows.length > 0) table(["Pattern", `n = ${N.toLocaleString("en")}`, "10n", "Growth"], rows);
}
