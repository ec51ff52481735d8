// A capability, with a default, a provider that changes itself, and handlers whose operations are generated.
import { ARITHMETIC } from "../values.js";
import { deeper } from "./context.js";
import { expression, lambda, operand } from "./expressions.js";
import { block } from "./statements.js";
import { evaluate, machine, node, strict } from "./tree.js";
import { INT, make, parseType, VOID } from "./types.js";

export const CAPABILITIES = `pub trait Meter {
  @read (self) -> int
  @add (self, n: int, times: int = 2) -> int
  @around (self, f: () -> int) -> int
  @double (self) -> int = self.add(self.read() % 50)
}
pub def impl Meter {
  @read () -> int = 1
  @add (n: int, times: int = 2) -> int = n
  @around (f: () -> int) -> int = f()
  @double () -> int = 0
}
pub type Gauge = { n: int }
impl Gauge: Meter {
  @read (self) -> int = self.n
  @add (self, n: int, times: int = 2) -> int = { self.n += n * times; Meter.read() }
  @around (self, f: () -> int) -> int = f() % 10 + Meter.read() % 10
}`;

const DEFAULT = { read: () => 1n, add: (n) => n, around: (f) => f(), double: () => 0n };

/** Runs `action` with a part of the machine set otherwise. */
function having(part, value, action) {
  const before = machine[part];
  machine[part] = value;
  try {
    return action();
  } finally {
    machine[part] = before;
  }
}

/** A provider's own methods do not see it. A callback sees what its caller did. */
function send(method, ...args) {
  const { providers, hidden } = machine;
  const provider = providers.findLast((one) => !hidden.includes(one));
  if (!provider) return DEFAULT[method](...args);
  const given = args.map((arg) => (typeof arg === "function" ? () => having("hidden", hidden, arg) : arg));
  const own = (name, ...values) => having("hidden", [...hidden, provider], () => provider[name](...values));
  return method === "double" ? own("add", own("read") % 50n, 2n) : own(method, ...given);
}

function gauge(start) {
  let state = start;
  return {
    read: () => state,
    add(n, times) {
      const next = ARITHMETIC["+"](state, ARITHMETIC["*"](n, times));
      const result = send("read");
      state = next;
      return result;
    },
    around: (f) => (f() % 10n) + (send("read") % 10n),
  };
}

function handler(start, add) {
  let state = start;
  const advance = (before, [next, result]) => {
    if (next !== before) state = next;
    return result;
  };
  return {
    read: () => state,
    add: (n, times) => advance(state, add(state, n, times).items),
    around: (f) => advance(state, [state % 100n, f()]),
  };
}

export function provided(cx, type) {
  if (!cx.program.hasCapabilities || type.kind === "Iterator") return undefined;
  const inside = deeper(cx);
  const start = operand(cx, INT);
  const add =
    cx.dice.chance(0.5) && lambda({ ...cx, recursion: undefined }, parseType("(int, int, int) -> (int, int)"));
  const body = type === VOID || cx.dice.chance(0.6) ? block(inside, type) : expression(inside, type);
  const show = (inner, state, operation) =>
    operation
      ? `with Meter = handler(state: ${state}) { read: s -> (s, s), add: ${operation}, around: (s, f) -> (s % 100, f()) } in ${inner}`
      : `with Meter = Gauge { n: ${state} } in ${inner}`;
  const run = (scope, inner, ...parts) => {
    const provider = (add ? handler : gauge)(...parts.map((part) => evaluate(part, scope)));
    return having("providers", [...machine.providers, provider], () => evaluate(inner, scope));
  };
  return node(type, [body, start, ...(add ? [add] : [])], show, run);
}

const CALLS = [
  [[], () => "Meter.read()", () => send("read")],
  [[], () => "Meter.double()", () => send("double")],
  [[INT], (n) => `Meter.add(n: ${n})`, (n) => send("add", n, 2n)],
  [[INT, INT], (times, n) => `Meter.add(times: ${times}, n: ${n})`, (times, n) => send("add", n, times)],
  [[make("function", INT)], (f) => `Meter.around(${f})`, (f) => send("around", f)],
];

export function metered(cx, type) {
  if (!cx.program.hasCapabilities || type !== INT) return undefined;
  const [params, show, apply] = cx.dice.pick(CALLS);
  const args = params.map((param) => operand({ ...cx, isArgument: true }, param));
  return strict(INT, args, show, apply, { atom: true });
}
