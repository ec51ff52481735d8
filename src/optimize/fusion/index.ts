/** Chains of list, range and iterator methods become loops, with their lambdas' bodies in place. */

import {
  argumentsOf,
  BOOL,
  type CheckedBody,
  type Checker,
  type Expr,
  type ExprOf,
  elementOf,
  FLOAT,
  type Frame,
  INT,
  isType,
  LIST,
  listOf,
  MAP,
  mapChildren,
  resolved,
  SET,
  type Target,
  type Type,
  VOID,
} from "../../check/index.ts";
import { Builder } from "./builder.ts";
import { withoutNamedChains } from "./named.ts";
import {
  boundsOf,
  isChain,
  isChainMethod,
  isStage,
  parameterName,
  reversed,
  type Stream,
  stage,
  streamOf,
} from "./streams.ts";
import { bare, contains, isPlainlyImplemented, type PreludeCall, preludeCall } from "./trees.ts";

export function fuseChains(checker: Checker, checked: CheckedBody): CheckedBody {
  if (![...checked.references].some(({ name, module }) => module.standardName && isFused(name))) return checked;
  // Outermost first, so that a chain is seen whole. The loop that results holds the chain's operands, still unvisited.
  const visit = (expr: Expr, frame: Frame): Expr => {
    const fused = fuse(expr, () => new Builder(checker, frame, expr)) ?? expr;
    return mapChildren(fused, (child) => visit(child, fused.kind === "lambda" ? fused.frame : frame));
  };
  const body = [...checked.references].some(({ name }) => name === "iter")
    ? withoutNamedChains(checked.body, (whole, { frame }) => new Builder(checker, frame, whole))
    : checked.body;
  return { ...checked, body: visit(body, checked.params[0]?.local.frame ?? { captures: new Set() }) };
}

function isFused(name: string): boolean {
  return isChainMethod(name) || name === "contains" || [...ENDINGS.values()].some((endings) => endings.has(name));
}

function fuse(expr: Expr, builder: () => Builder): Expr | undefined {
  if (expr.kind === "for") return fuseLoop(expr, builder);
  const found = expr.kind === "call" ? preludeCall(expr) : undefined;
  if (!found) return undefined;
  if (found.owner === "List" && found.name === "contains") return searchPlainly(found, builder);
  const ending = endingOf(found);
  if (!ending && !(found.owner !== "Iter" && isStage(found))) return undefined;
  const b = builder();
  if (!ending) return b.finish(gather(b, stage(b, found), expr.type));
  const stream = found.name === "rfold" ? reversed(b, found.args[0]) : streamOf(b, found.args[0]);
  const result = stream && ending(b, stream, found);
  return result && b.finish(result);
}

function fuseLoop({ target, item, source, body }: ExprOf<"for">, builder: () => Builder): Expr | undefined {
  if (source.kind === "range" || source.kind === "stream" || !isChain(source.value)) return undefined;
  const b = builder();
  const stream = streamOf(b, source.value);
  const continues = (part: Expr): boolean =>
    part.kind === "jump" && part.keyword === "continue" && part.target === target;
  if (stream.hasSequel && contains(body, continues)) return undefined;
  return b.finish(stream.each(target, item.name, (value) => b.block([b.declare(item, value), body])));
}

function newLoop(): Target {
  return { kind: "do", type: VOID, left: false };
}

function gather(b: Builder, stream: Stream, type: Type): Expr {
  const { span } = b;
  const target: Target = { kind: "yield", type: elementOf(type) ?? VOID, left: false };
  const body = stream.each(newLoop(), "item", (value) => ({ kind: "append", target, value, type: VOID, span }));
  return { kind: "collect", target, body, type, span };
}

/** Writes the loop for the method that ends a chain. */
type Ending = (b: Builder, stream: Stream, found: PreludeCall) => Expr | undefined;

function accumulate(b: Builder, stream: Stream, initial: Expr, next: (total: Expr, item: Expr) => Expr): Expr {
  const total = b.local("total", initial.type, true);
  b.setup.push(b.declare(total, initial));
  const loop = stream.each(newLoop(), "item", (item) => b.assign(total, next(b.read(total), item)));
  return b.block([loop], b.read(total));
}

const fold: Ending = (b, stream, { args: [, initial, operand], call }) => {
  const lambda = bare(operand);
  // The lambda's own parameter holds the total, so the loop reads as its author would have written it.
  const total = lambda.kind === "lambda" && b.isInline(lambda) ? lambda.params[0] : b.local("total", call.type);
  total.assigned = true;
  b.setup.push(b.declare(total, initial));
  const apply = b.callback(operand);
  const name = parameterName(operand, 1, "item");
  const loop = stream.each(newLoop(), name, (item) => b.assign(total, apply(b.read(total), item)));
  return b.block([loop], b.read(total));
};

const sum: Ending = (b, stream, { args: [, operand], call: { callee, type } }) => {
  const [adding, zero] = ["Add", "Default"].map((name) =>
    callee.witnesses.filter(({ predicate }) => predicate.kind === "trait" && predicate.ref.trait.name === name),
  );
  if (adding.length !== 1 || zero.length !== 1) return undefined;
  const apply = operand ? b.callback(operand) : (item: Expr): Expr => item;
  return accumulate(b, stream, b.prelude("Default.default", zero, [], type), (total, item) =>
    b.prelude("Add.add", adding, [total, apply(item)], type),
  );
};

const search: Ending = (b, stream, { name, args: [, operand], call: { type } }) => {
  const apply = b.callback(operand);
  const position = name === "position" ? b.counter("position", b.literal(0n)) : undefined;
  const wish = parameterName(operand, 0, "item");
  const isVerdict = isType(type, BOOL);
  return b.exit("search", type, (leave) => {
    const loop = stream.each(newLoop(), wish, (value) => {
      const statements: Expr[] = [];
      const item = b.hold(wish, value, statements);
      const answer = isVerdict ? b.literal(name === "any") : b.option(type, position ? b.read(position) : item);
      statements.push(b.when(name === "all" ? b.not(apply(item)) : apply(item), leave(answer)));
      return b.block(position ? [...statements, b.increment(position)] : statements);
    });
    return b.block([loop], isVerdict ? b.literal(name === "all") : b.option(type));
  });
};

const collect: Ending = (b, stream, { args: [self], call: { callee, type } }) => {
  if (argumentsOf(type, LIST)) return gather(b, stream, type);
  const maker = argumentsOf(type, SET) ? "set_from" : argumentsOf(type, MAP) && "map_from";
  const proof = callee.witnesses[0]?.proof;
  if (!maker || proof?.kind !== "impl" || !proof.impl.module.standardName) return undefined;
  return b.prelude(maker, proof.nested, [gather(b, stream, listOf(itemOf(self)))], type);
};

function itemOf({ type }: Expr): Type {
  const head = resolved(type);
  return head.kind === "named" ? head.args[0] : VOID;
}

/** The list's method of the same name does the rest. It calls none of the program's code, so none runs later. */
const throughList: Ending = (b, stream, { name, args: [self, ...rest], call }) => {
  const def = b.methodOf(LIST, name);
  if (!def || !call.callee.witnesses.every((witness) => isPlainlyImplemented(itemOf(self), witness))) return undefined;
  const others = rest.map((operand) => b.hold("operand", operand));
  const callee = { ...call.callee, def, typeArgs: [itemOf(self)] };
  return b.call(callee, [gather(b, stream, listOf(itemOf(self))), ...others], call.type);
};

/** JavaScript's own search will do where its equality is the right one. It would find a NaN. */
function searchPlainly({ args, call }: PreludeCall, builder: () => Builder): Expr | undefined {
  const { type } = args[1];
  const isPlain = !isType(type, FLOAT) && call.callee.witnesses.every((witness) => isPlainlyImplemented(type, witness));
  return isPlain ? builder().prelude("includes_plainly", [], args, BOOL) : undefined;
}

/** `isBetter` is the method of `Ordering` by which a key beats the best so far. */
function bestByKey(isBetter: string): Ending {
  return (b, stream, { args: [, operand], call: { callee, type } }) => {
    const signature = resolved(operand.type);
    if (signature.kind !== "function" || callee.witnesses.length !== 1) return undefined;
    const apply = b.callback(operand);
    const [best, bestKey] = [b.local("best", type, true), b.local("bestKey", signature.result, true)];
    b.setup.push(b.declare(best, b.option(type)), b.declare(bestKey, { ...b.literal(undefined), type: bestKey.type }));
    const wish = parameterName(operand, 0, "item");
    const loop = stream.each(newLoop(), wish, (value) => {
      const statements: Expr[] = [];
      const item = b.hold(wish, value, statements);
      const key = b.hold("key", apply(item), statements);
      const order = b.prelude(
        "Comparable.compare",
        callee.witnesses,
        [key, b.read(bestKey)],
        b.checker.preludeType("Ordering"),
      );
      const left = b.ask(b.read(best), "is_none");
      const right = b.ask(order, isBetter);
      const wins: Expr = { kind: "logical", operator: "||", left, right, type: BOOL, span: b.span };
      return b.block([
        ...statements,
        b.when(wins, b.block([b.assign(best, b.option(type, item)), b.assign(bestKey, key)])),
      ]);
    });
    return b.block([loop], b.read(best));
  };
}

const forEach: Ending = (b, stream, { args: [, operand] }) => {
  const apply = b.callback(operand);
  return stream.each(newLoop(), parameterName(operand, 0, "item"), (item) => b.block([apply(item)]));
};

const count: Ending = (b, stream) =>
  accumulate(b, stream, b.literal(0n), (total, item) => ({ ...b.block([item], b.plus(total, 1n)), type: INT }));

const SHARED: readonly [string, Ending][] = [
  ["fold", fold],
  ["sum", sum],
  ["any", search],
  ["all", search],
  ["find", search],
  ["position", search],
  ["for_each", forEach],
];

const GATHERING: readonly [string, Ending][] = [
  ["collect", collect],
  ["to_list", collect],
];

const ENDINGS = new Map<string, ReadonlyMap<string, Ending>>([
  ["List", new Map([...SHARED, ["min_by", bestByKey("is_less")], ["max_by", bestByKey("is_greater")]])],
  ["Set", new Map([["fold", fold]])],
  ["Range", new Map([...SHARED, ...GATHERING])],
  [
    "Iter",
    new Map([
      ...SHARED,
      ...GATHERING,
      ["sum_by", sum],
      ["rfold", fold],
      ["count", count],
      ["min_by_key", bestByKey("is_less")],
      ["max_by_key", bestByKey("is_greater")],
      ["min", throughList],
      ["max", throughList],
      ["join", throughList],
    ]),
  ],
]);

function endingOf({ owner, name, args }: PreludeCall): Ending | undefined {
  return owner === "Range" && !boundsOf(args[0])?.end ? undefined : ENDINGS.get(owner)?.get(name);
}
