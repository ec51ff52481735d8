// Strings against arrays of code points.
import fc from "fast-check";
import { fuzzerOfCalls } from "./calls.js";
import { at, COMPARISONS, optional, sliced } from "./values.js";

// One of each UTF-8 length, and those on both sides of the surrogates, where UTF-16 sorts differently.
const unit = fc.constantFrom(..."aab$&\n é\u07ff\u0800\ud7ff\ue000\uffff😀😁\u{10ffff}");
const texts = fc.oneof(fc.string({ unit, maxLength: 3 }), fc.string({ unit, minLength: 20, maxLength: 40 }));

/** The positions, in code points, at which a part starts. */
function places(text, part) {
  const [points, wanted] = [[...text], [...part]];
  const starts = Array.from({ length: points.length + 1 }, (_, start) => start);
  return starts.filter((start) => wanted.every((point, step) => points[start + step] === point)).map(BigInt);
}

const bytesOf = (text) => [...Buffer.from(text)];
const [ONE, TWO] = ["s: str", "s: str, t: str"];

const rows = [
  ...Object.entries(COMPARISONS).map(([sign, test]) => [TWO, "bool", `s ${sign} t`, test]),
  [ONE, "int", "s.len()", (s) => bytesOf(s).length],
  [ONE, "[byte]", "s.bytes()", bytesOf],
  [ONE, "str", "str.from_utf8(s.bytes()).unwrap()", (s) => s],
  [ONE, "[char]", "for c in s yield c", (s) => [...s]],
  [ONE, "str", "s.iter().rev().collect()", (s) => [...s].reverse().join("")],
  [ONE, "[char]", "s.chars().sort()", (s) => [...s].sort((a, b) => a.codePointAt(0) - b.codePointAt(0))],
  ["s: str, i: int", "str", "s[i]", (s, i) => at([...s], i)],
  ["s: str, i: int, j: int", "str", "s.substring(i, j)", (s, i, j) => sliced([...s], i, j).join("")],
  ["s: str, i: int", "str", 's.pad_start(i, "😀")', (s, i) => "😀".repeat(Math.max(0, Number(i) - [...s].length)) + s],
  [TWO, "Option<int>", "s.index_of(t)", (s, t) => optional(places(s, t)[0])],
  [TWO, "Option<int>", "s.last_index_of(t)", (s, t) => optional(places(s, t).at(-1))],
  [TWO, "bool", "s.contains(t)", (s, t) => places(s, t).length > 0],
  [TWO, "str", "s.split(t).join(t)", (s) => s],
  [TWO, "str", 's.replace("a", t)', (s, t) => [...s].map((point) => (point === "a" ? t : point)).join("")],
  [
    TWO,
    "[str]",
    "{ let all = s; for c in t yield { all = all + str(c); `{all[0]}{all.len()}` } }",
    (s, t) =>
      [...t]
        .map((_, n, points) => s + points.slice(0, n + 1).join(""))
        .map((all) => `${[...all][0]}${bytesOf(all).length}`),
  ],
];

export default fuzzerOfCalls(rows, { arbitraries: { str: texts, int: fc.bigInt(-2n, 42n) }, runs: 3000 });
