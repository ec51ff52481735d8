// Every operation on ints against BigInt, with operands in variables and as constants.
import { fuzzerOfCalls, ints } from "./calls.js";
import { ARITHMETIC, COMPARISONS, clamped, negate, optional, Tuple } from "./values.js";

const CONSTANTS = [
  -1n,
  0n,
  1n,
  2n,
  31n,
  32n,
  53n,
  63n,
  1000000007n,
  2n ** 32n - 1n,
  -(2n ** 31n),
  2n ** 53n,
  -(2n ** 63n),
];
const [ONE, TWO] = ["a: int", "a: int, b: int"];

const rows = [
  ...Object.entries(ARITHMETIC).flatMap(([sign, apply]) => [
    ...Array(4).fill([TWO, "int", `a ${sign} b`, apply]),
    [TWO, "int", `(a & 4294967295) ${sign} (b % 64)`, (a, b) => apply(a & 4294967295n, b % 64n)],
    [TWO, "int", `(a >> 11) ${sign} (b >> 33)`, (a, b) => apply(a >> 11n, b >> 33n)],
    ...CONSTANTS.flatMap((n) => [
      [ONE, "int", `a ${sign} (${n})`, (a) => apply(a, n)],
      [ONE, "int", `(${n}) ${sign} a`, (a) => apply(n, a)],
    ]),
  ]),
  ...Object.entries(COMPARISONS).flatMap(([sign, test]) => [
    [TWO, "bool", `a ${sign} b`, test],
    [TWO, "bool", `(a ^ b ^ b) ${sign} a`, (a) => test(a, a)],
  ]),
  [ONE, "int", "-a", negate],
  [ONE, "int", "~a", (a) => ~a],
  [ONE, "int", "a.abs()", (a) => (a < 0n ? negate(a) : a)],
  [ONE, "(str, str)", "(str(a), `{a}`)", (a) => new Tuple([`${a}`, `${a}`])],
  [
    TWO,
    "Option<int>",
    "`{a}{b & 7}` as? int",
    (a, b) => optional([BigInt(`${a}${b & 7n}`)].find((n) => clamped(n) === n)),
  ],
  [ONE, "float", "float(a)", Number],
  [
    TWO,
    "int",
    "{ let n = 0; for _ in a..=b do { n += 1; if n == 5 then break }; n }",
    (a, b) => (b < a ? 0n : b - a > 3n ? 5n : b - a + 1n),
  ],
];

export default fuzzerOfCalls(rows, { arbitraries: { int: ints }, runs: 20_000 });
