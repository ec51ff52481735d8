/** The runtime's functions that hand back what they are given, or a closure like it. Their types follow from their place. */
import type { Value, ValueOf } from "../../lower/index.ts";
import { inferCall } from "./calls.ts";
import { applied, argumentOf, type Callable, is, type Ts } from "./model.ts";
import type { Notes, Typed } from "./notes.ts";
import { check, guessed, infer } from "./values.ts";

/** The position of the argument that comes back. */
const HANDED_BACK: ReadonlyMap<string, number> = new Map([
  ["core resume", 1],
  ["core park", 0],
  ["core dictionary", 0],
  ["tasks named", 2],
  ["core native", 0],
  ["core notThenable", 0],
  ["core callersCode", 1],
  ["interop admit", 0],
  ["interop admitDictionary", 0],
  ["interop give", 0],
  ["interop decode", 0],
  ["interop encode", 0],
  ["interop present", 0],
  ["interop scalar", 0],
  ["interop receive", 0],
  ["interop dictionaryOr", 0],
  ["tasks interruptible", 0],
]);

/** Which arguments are closures that may suspend, and whether the result is. All have one type otherwise. */
const CLOSURES: ReadonlyMap<string, Readonly<{ takes: readonly boolean[]; gives: boolean }>> = new Map([
  ["core dual", { takes: [false, true], gives: false }],
  ["core suspending", { takes: [true], gives: false }],
  ["core awaitable", { takes: [false], gives: true }],
]);

function withResult(type: Callable, maySuspend: boolean): Callable {
  const result = argumentOf(type.result, "eventual", "Promise") ?? type.result;
  return { ...type, result: maySuspend ? applied("eventual", result) : result };
}

/** Undefined for any other call. */
export function wrapperCall(notes: Notes, call: ValueOf<"call" | "new">, wanted?: Ts): Typed | undefined {
  if (call.callee.kind !== "runtime") return undefined;
  const name = `${call.callee.module} ${call.callee.name}`;
  const plain = (arg: Value): Value => infer(notes, arg).value;
  const withArgs = (from: number, middle: readonly Value[]): typeof call => ({
    ...call,
    args: [...call.args.slice(0, from).map(plain), ...middle, ...call.args.slice(from + middle.length).map(plain)],
  });
  const stated = notes.stated(call);
  const closure = [wanted, stated].find((type) => type?.kind === "callable");

  const position = HANDED_BACK.get(name);
  if (position !== undefined) {
    const arg = call.args[position];
    const found = closure ? check(notes, arg, closure) : infer(notes, arg);
    const typed = stated && is(found.type, "unknown") ? notes.coerce(found, stated) : found;
    return { value: withArgs(position, [typed.value]), type: typed.type, narrow: notes.isNarrow(typed) };
  }
  if (name === "tasks closure") {
    const made = inferCall(notes, { ...call, callee: call.args[2], args: call.args.slice(3) }, false);
    return made.value.kind === "call" ? { ...made, value: withArgs(2, [made.value.callee, ...made.value.args]) } : made;
  }

  const shape = CLOSURES.get(name);
  if (!shape) return undefined;
  const first = shape.gives ? infer(notes, call.args[0]) : undefined;
  const own = first?.type ?? closure ?? guessed(notes, call.args[0]);
  const known = own && notes.structures.unwrapped(own);
  const type: Callable = known?.kind === "callable" && known.generics.length === 0 ? known : ANY_CLOSURE;
  const args = shape.takes.map((maySuspend, at) => {
    const taken = withResult(type, maySuspend);
    return (first ? notes.coerce(first, taken) : check(notes, call.args[at], taken)).value;
  });
  const callee = notes.withTypeArgs(call.callee, [
    applied("arguments", ...type.params.map((param) => param.type)),
    withResult(type, false).result,
  ]);
  const params = type.params.map((param) => ({ ...param, optional: false }));
  return { value: { ...withArgs(0, args), callee }, type: withResult({ ...type, params }, shape.gives) };
}

const ANY_CLOSURE: Callable = { kind: "callable", generics: [], params: [], result: applied("unknown") };
