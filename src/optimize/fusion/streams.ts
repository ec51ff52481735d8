/** The sources and the middle stages of a chain, each as a way to write the loop that gives its items. */

import {
  argumentsOf,
  BOOL,
  CHAR,
  type Expr,
  elementOf,
  INT,
  isIter,
  isType,
  MAP,
  mapChildren,
  NEVER,
  type RangeBounds,
  resolved,
  SET,
  type Source,
  STR,
  type Target,
  type Type,
  tupleOf,
  VOID,
} from "../../check/index.ts";
import { isErasure } from "../../lower/index.ts";
import type { Builder } from "./builder.ts";
import { bare, isTotal, type PreludeCall, preludeCall } from "./trees.ts";

/** Must evaluate the item exactly once, before anything else that has an effect. */
export type Consumer = (item: Expr) => Expr;

export interface Stream {
  /** `name` is a wish for the loop's variable. */
  each(loop: Target, name: string, consume: Consumer): Expr;
  /** Something follows the consumer in the loop's body, so the consumer must not `continue`. */
  readonly hasSequel?: boolean;
  /** For one whose items can be reached by number, without effects. */
  readonly indexed?: Readonly<{ has(at: Expr): Expr; item(at: Expr): Expr }>;
}

export function parameterName(operand: Expr | undefined, position: number, otherwise: string): string {
  const inner = operand && bare(operand);
  const name = inner?.kind === "lambda" ? inner.params[position]?.name : undefined;
  return name && name !== "_" ? name : otherwise;
}

function nativeItem(type: Type): Type | undefined {
  const entry = argumentsOf(type, MAP);
  return elementOf(type) ?? argumentsOf(type, SET)?.[0] ?? (isType(type, STR) ? CHAR : entry && tupleOf(entry));
}

function looping(b: Builder, source: Source, type: Type, item = (value: Expr): Expr => value): Stream {
  return {
    each(loop, name, consume) {
      const local = b.local(name, type);
      return b.loop(loop, local, source, consume(item(b.read(local))));
    },
  };
}

/** The items of a collection, of a range or of an iterator that is already made. */
function plain(b: Builder, expr: Expr): Stream {
  // A loop can call the `next` of a program's own iterator, if it sees where that becomes an `Iter`.
  const value = isErasure(bare(expr))
    ? mapChildren(bare(expr), (own) => b.hold("source", own))
    : b.hold("source", expr);
  const type = nativeItem(expr.type);
  if (!type) {
    const head = resolved(expr.type);
    return looping(b, { kind: "iterator", value }, head.kind === "named" ? head.args[0] : NEVER);
  }
  const indexed: Stream["indexed"] = {
    has: (at) => b.compare(at, "<", b.length(value)),
    item: (at) => b.at(value, at, type),
  };
  return { ...looping(b, { kind: "native", value }, type), indexed: elementOf(expr.type) && indexed };
}

/** The bounds of a range that is written out, with a step that is known not to be zero. */
export function boundsOf(expr: Expr): RangeBounds | undefined {
  const range = preludeCall(expr);
  if (range?.owner !== "" || (range.name !== "range_between" && range.name !== "range_from")) return undefined;
  const [start, end, step, inclusive] =
    range.name === "range_from" ? [range.args[0], undefined, range.args[1]] : range.args;
  if (!start || step?.kind !== "literal" || !step.value || (inclusive && inclusive.kind !== "literal"))
    return undefined;
  return { start, end, step: step.value === 1n ? undefined : step, inclusive: inclusive?.value === true };
}

function counting(b: Builder, bounds: RangeBounds): Stream {
  const start = b.hold("start", bounds.start);
  return looping(b, { kind: "range", bounds: { ...bounds, start, end: bounds.end && b.hold("end", bounds.end) } }, INT);
}

/** `operand` is a list or a range. */
function backwards(b: Builder, operand: Expr): Stream | undefined {
  const type = elementOf(operand.type);
  const down = (start: Expr, end: Expr, inclusive: boolean): Source => ({
    kind: "range",
    bounds: { start, end, step: b.literal(-1n), inclusive },
  });
  if (type) {
    const list = b.hold("source", operand);
    const indexes = looping(b, down(b.plus(b.length(list), -1n), b.literal(0n), true), INT, (at) =>
      b.at(list, at, type),
    );
    return { each: (loop, _, consume) => indexes.each(loop, "at", consume) };
  }
  const bounds = boundsOf(operand);
  if (!bounds?.end || bounds.step) return undefined;
  const [start, end] = [b.hold("start", bounds.start), b.hold("end", bounds.end)];
  // Subtracting from the end itself could overflow, though the range is empty.
  return looping(b, down(end, start, bounds.inclusive), INT, (at) => (bounds.inclusive ? at : b.plus(at, -1n)));
}

const EAGER_STAGES = new Set(["map", "filter", "filter_map", "flat_map", "enumerate", "zip", "take_while"]);
const LAZY_STAGES = new Set([...EAGER_STAGES, "inspect", "take", "skip", "skip_while"]);

const SOURCES = /^(?:iter|rev|reverse|chars|entries|keys|values)$/;

export function isChainMethod(name: string): boolean {
  return LAZY_STAGES.has(name) || SOURCES.test(name);
}

export function isStage(found: PreludeCall): boolean {
  const { owner, name, args } = found;
  if (owner === "Range") return (name === "map" || name === "filter") && boundsOf(args[0])?.end !== undefined;
  if (owner === "List") return EAGER_STAGES.has(name);
  if (owner !== "Iter" || !LAZY_STAGES.has(name)) return false;
  if (name === "zip") return elementOf(iterated(args[1])?.type) !== undefined;
  const transform = resolved(args[1]?.type ?? VOID);
  if (name !== "flat_map" || transform.kind !== "function") return true;
  const parts = resolved(transform.result);
  return nativeItem(parts) !== undefined || isIter(parts);
}

/** The `xs` of `xs.iter()`. */
function iterated(expr: Expr): Expr | undefined {
  const found = preludeCall(expr);
  return found?.name === "iter" ? found.args[0] : undefined;
}

/** Whether a stage's own work can be put off, or left out, with no one the wiser. */
export function isSilent({ name, args }: PreludeCall): boolean {
  const operand = args[1] && bare(args[1]);
  return name === "enumerate" || name === "zip" || (operand?.kind === "lambda" && isTotal(operand.body));
}

/**
 * A list's method has done all its work before the next begins, so its loop merges with the next only if it is
 * silent. Otherwise it makes its list, in a loop of its own.
 */
export function streamOf(b: Builder, expr: Expr): Stream {
  const bounds = boundsOf(expr);
  if (bounds) return counting(b, bounds);
  const found = preludeCall(expr);
  if (!found) return plain(b, expr);
  const { owner, name, args } = found;
  const [self] = args;
  if (isStage(found) && (owner === "Iter" || isSilent(found))) return stage(b, found);
  const isWalkable = self && (nativeItem(self.type) || isIter(self.type) || boundsOf(self));
  if ((name === "iter" && isWalkable) || `${owner}.${name}` === "str.chars" || `${owner}.${name}` === "Map.entries")
    return streamOf(b, self);
  const entry = argumentsOf(self?.type, MAP);
  if (entry && (name === "keys" || name === "values")) {
    const index = name === "keys" ? 0 : 1;
    const entries = plain(b, self);
    const part = (object: Expr): Expr => ({ kind: "element", object, index, type: entry[index], span: b.span });
    return { each: (loop, _, consume) => entries.each(loop, "entry", (item) => consume(part(item))) };
  }
  if (`${owner}.${name}` === "Iter.rev") return reversed(b, self) ?? plain(b, expr);
  return (`${owner}.${name}` === "List.reverse" && backwards(b, self)) || plain(b, expr);
}

/** The items of `xs.iter()` from the end. Undefined for any other iterator. */
export function reversed(b: Builder, iterator: Expr): Stream | undefined {
  const source = iterated(iterator);
  return source && backwards(b, source);
}

/** Whether `streamOf` can do better than to evaluate it and loop over the result. */
export function isChain(expr: Expr): boolean {
  const found = preludeCall(expr);
  return found !== undefined && (isStage(found) || SOURCES.test(found.name));
}

export function stage(b: Builder, { owner, name, args, call }: PreludeCall): Stream {
  const [self, operand] = args;
  const upstream = streamOf(b, self);
  const wish = (otherwise: string): string => parameterName(operand, 0, otherwise);
  /** A stage that runs `body` on each item, which may be read many times. */
  const through = (body: (item: Expr, consume: Consumer, loop: Target) => Expr[]): Stream => ({
    hasSequel: upstream.hasSequel,
    each: (loop, otherwise, consume) =>
      upstream.each(loop, wish(otherwise), (value) => {
        const statements: Expr[] = [];
        const item = b.hold(wish(otherwise), value, statements);
        return b.block([...statements, ...body(item, consume, loop)]);
      }),
  });
  const stopping = (make: (stop: Expr) => Stream, hasSequel = upstream.hasSequel): Stream => ({
    hasSequel,
    each: (...parts) => b.exit("items", VOID, (leave) => make(leave()).each(...parts)),
  });

  if (name === "enumerate" || name === "zip") {
    const other = name === "zip" ? plain(b, (owner === "Iter" && iterated(operand)) || operand).indexed : undefined;
    const counter = b.counter("position", b.literal(0n));
    const numbering = (stop?: Expr): Stream =>
      through((item, consume) => {
        const at = b.local("at", INT);
        const pair = other ? b.pair(item, other.item(b.read(at))) : b.pair(b.read(at), item);
        const end = other && stop ? [b.when(b.not(other.has(b.read(counter))), stop)] : [];
        return [...end, b.declare(at, b.read(counter)), b.increment(counter), consume(pair)];
      });
    return other ? stopping(numbering) : numbering();
  }
  if (name === "take" || name === "skip") {
    const count = b.hold("count", operand);
    const counter = b.counter(name === "take" ? "taken" : "skipped", b.literal(0n));
    const isShort = b.compare(b.read(counter), "<", count);
    if (name === "skip") return through((item, consume) => [b.when(isShort, b.increment(counter), consume(item))]);
    // No item is asked for after the last that is taken.
    return stopping((stop) => {
      const isDone = b.compare(b.read(counter), ">=", count);
      const taking = through((item, consume) => [consume(item), b.increment(counter), b.when(isDone, stop)]);
      return { each: (...parts) => b.when(b.compare(count, ">", b.literal(0n)), taking.each(...parts)) };
    }, true);
  }

  const apply = b.callback(operand);
  switch (name) {
    case "map":
      return {
        hasSequel: upstream.hasSequel,
        each: (loop, otherwise, consume) => upstream.each(loop, wish(otherwise), (item) => consume(apply(item))),
      };
    case "filter":
      return through((item, consume) => [b.when(apply(item), consume(item))]);
    case "inspect":
      return through((item, consume) => [apply(item), consume(item)]);
    case "take_while":
      return stopping((stop) => through((item, consume) => [b.when(b.not(apply(item)), stop), consume(item)]));
    case "skip_while": {
      const skipping = b.local("skipping", BOOL, true);
      b.setup.push(b.declare(skipping, b.literal(true)));
      return through((item, consume) => [
        b.when(b.read(skipping), b.assign(skipping, apply(item))),
        b.when(b.not(b.read(skipping)), consume(item)),
      ]);
    }
    case "filter_map": {
      const head = resolved(call.type);
      const type = head.kind === "named" ? head.args[0] : NEVER;
      const unwrapped = (left: Expr, right: Expr): Expr => ({
        kind: "coalesce",
        left,
        right,
        success: "Some",
        unwraps: true,
        type,
        span: b.span,
      });
      return through((item, consume) => [
        b.exit("next", VOID, (leave) => b.block([consume(unwrapped(apply(item), leave()))])),
      ]);
    }
    default:
      return through((item, consume, loop) => {
        const inner = b.nested();
        return [inner.finish(plain(inner, apply(item)).each(loop, "part", consume))];
      });
  }
}
