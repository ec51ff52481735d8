// A trait with default and mutating methods, called on values and through objects.
import { ARITHMETIC, Data, Tuple } from "../values.js";

export const ACTORS = `pub trait Actor {
  @act (self, n: int, step: int = 1) -> int
  @grow (self, n: int) -> int = n
  @twice (self, n: int) -> int = self.act(step: 2, n: self.act(n))
  @through (self, f: (int) -> int) -> int = f(self.twice(0))
}
pub type Hook = { f: (int) -> int }
impl int: Actor { @act (self, n: int, step: int = 1) -> int = self % 5 + n % 7 * step }
impl Point: Actor {
  @act (self, n: int, step: int = 1) -> int = self.x % 3 - n % 4 - step
  @grow (self, n: int) -> int = { self.x = n; self.y }
  @twice (self, n: int) -> int = Actor.twice(self, n) + 100
}
impl [int]: Actor {
  @act (self, n: int, step: int = 1) -> int = self.len() * step
  @grow (self, n: int) -> int = { self = self.push(n); self.len() }
}
impl Hook: Actor { @act (self, n: int, step: int = 1) -> int = (self.f)(n) % 9 + step }
pub @acting<A: Actor> (actor: A, f: (int) -> int) -> (int) -> int = n -> actor.through(m -> f(m) % 8) + actor.act(n)`;

const { "+": add, "-": subtract, "*": multiply } = ARITHMETIC;

/** An object is its value. A `Hook` is its closure. */
export function act(self, n, step = 1n) {
  if (typeof self === "bigint") return add(self % 5n, multiply(n % 7n, step));
  if (typeof self === "function") return add(self(n) % 9n, step);
  return Array.isArray(self) ? multiply(BigInt(self.length), step) : subtract((self.fields.x % 3n) - (n % 4n), step);
}

const twice = (self, n) => act(self, act(self, n), 2n) + (self instanceof Data ? 100n : 0n);
const through = (self, f) => f(twice(self, 0n));

/** The result and the new value. */
function grow(self, n) {
  if (self instanceof Data) return [self.fields.y, self.with({ x: n })];
  return Array.isArray(self) ? [BigInt(self.length + 1), [...self, n]] : [n, self];
}

const itself = (value) => value;

export const ACTOR_OPERATIONS = [
  ...["int", "Point", "[int]"].map((type) => [`(${type}) -> Actor`, "$0", itself]),
  ["((int) -> int) -> Actor", "Hook { f: $0 }", itself, 2],
  ...["Actor", "Actor", "Point", "[int]"].flatMap((type) => [
    [`(${type}, int) -> int`, "$0.act($1)", act],
    [`(${type}, int, int) -> int`, "$0.act(step: $1, n: $2)", (self, step, n) => act(self, n, step)],
    [`(${type}, int) -> int`, "$0.twice($1)", twice],
    [`(${type}, (int) -> int) -> int`, "$0.through($1)", through],
    [
      `(${type}, (int) -> int) -> (int) -> int`,
      "acting($0, $1)",
      (self, f) => (n) => through(self, (m) => f(m) % 8n) + act(self, n),
    ],
    [
      `(${type}, int) -> ${type}`,
      "{ let (grown, by) = ($0, $1); grown.grow(by); grown }",
      (self, n) => grow(self, n)[1],
    ],
    [
      `(${type}, int) -> (int, int)`,
      "{ let (grown, by) = ($0, $1); let old = grown; (grown.grow(by), old.act(0) - grown.act(0)) }",
      (self, n) => new Tuple([grow(self, n)[0], act(self, 0n) - act(grow(self, n)[1], 0n)]),
    ],
  ]),
];
