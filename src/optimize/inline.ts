/** Puts a function's body in the place of a call: those marked `#inline`, as the prelude's smallest are. */

import { isVoid, resolved } from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import {
  assignedIn,
  type Block,
  binary,
  declaredIn,
  eachStatement,
  eachValueIn,
  fresh,
  isPure,
  isUndefined,
  type Label,
  mapOperands,
  mapStatement,
  type Routine,
  reads,
  repeatable,
  type Statement,
  UNDEFINED,
  use,
  type Value,
  type ValueOf,
  type Variable,
} from "../lower/index.ts";
import { expand } from "./expansion.ts";
import { isArithmetic } from "./integers/ranges.ts";
import type { Library } from "./library.ts";
import { eachValueUnder, isPlain, isUnnamed, same, tagOf } from "./rewrite.ts";
import { surveyOf } from "./survey.ts";

/** In values. Functions that each inline the one before twice would otherwise double at every step. */
const LARGEST = 2000;

export function inlineCalls(library: Library, body: Block): Block {
  return expand(
    body,
    (value, out) => {
      const isAwaited = value.kind === "unary" && value.operator === "await";
      const site = isAwaited ? value.operand : value;
      if (!out || site.kind !== "call" || site.callee.kind !== "global") return value;
      const { global } = site.callee;
      const callee = library.isMarked(global, "inline") ? library.prepared(global) : undefined;
      if (!callee || callee.async !== isAwaited || surveyOf(callee).size > LARGEST) return value;
      // The standard library's places are in no source map, so a panic there is put at the call.
      const copy = renamed(callee, global.module.standardName ? site.span : undefined);
      return splice(copy, global.name, site, out);
    },
    true,
  );
}

/** In values. Arithmetic counts for more, since it comes out with its tests. */
const LARGEST_MAKER = 40;

/** Whether it is short, calls nothing, and writes out each `Option`, `Result` or tuple that it gives. */
function isMaker(callee: Routine): boolean {
  const survey = surveyOf(callee);
  if (callee.async || survey.size > LARGEST_MAKER || survey.loops || survey.closures) return false;
  let { size } = survey;
  const isWrittenOut = (value: Value): boolean =>
    value.kind === "conditional"
      ? isWrittenOut(value.consequent) && isWrittenOut(value.alternate)
      : tagOf(value) !== undefined ||
        (value.kind === "array" && value.type !== undefined && resolved(value.type).kind === "tuple");
  let makes = true;
  eachStatement(callee.body, (one) => {
    makes &&= one.kind !== "try" && (one.kind !== "return" || isWrittenOut(one.value));
  });
  eachValueIn(callee, (value) => {
    makes &&= value.kind !== "call" || value.callee.kind !== "global";
    if (isArithmetic(value)) size += 8;
  });
  return makes && size <= LARGEST_MAKER;
}

/**
 * In code that runs often, a small function of the module whose result is taken apart at once, as `self.pop()?` is.
 * V8 would allocate that result unless it inlined the call, and its budget for that is soon spent.
 */
export function inlineMakers(library: Library, body: Block, isHot: boolean): Block {
  const opened = new Set<Value>();
  eachStatement(body, (one) => one.kind === "let" && one.value && isUnnamed(one.variable) && opened.add(one.value));
  eachValueUnder(body, (value) => value.kind === "member" && value.name === "$tag" && opened.add(value.object));
  const callees = new Set([...opened].flatMap((value) => (value.kind === "call" ? [value.callee] : [])));
  return expand(
    body,
    (value, out, { inLoop }) => {
      if (!out || !(isHot || inLoop) || value.kind !== "call" || value.callee.kind !== "global") return value;
      const { global } = value.callee;
      const isFree =
        callees.has(value.callee) && !library.isMarked(global, "no_inline") && !library.isMarked(global, "cold");
      const callee = isFree && library.isOwnLeaf(global) ? library.prepared(global) : undefined;
      if (!callee || !isMaker(callee)) return value;
      library.dissolved.add(global);
      return splice(renamed(callee), global.name, value, out);
    },
    true,
  );
}

/** Each nests what follows it a level deeper. */
const MOST_GUARDS = 6;

/** `if (c) return a; return b` as an `if` with an `else`, which needs no label to jump to. */
function withElse(block: Block, guards: number): Block {
  const at = block.findIndex(
    (one) => one.kind === "if" && one.alternate.length === 0 && one.consequent.at(-1)?.kind === "return",
  );
  const guard = block[at];
  if (guards === 0 || guard?.kind !== "if") return block;
  return [...block.slice(0, at), { ...guard, alternate: withElse(block.slice(at + 1), guards - 1) }];
}

function splice({ params, body }: Routine, name: string, site: ValueOf<"call" | "new">, out: Statement[]): Value {
  const { args } = site;
  const makesClosures = surveyOf({ params, body, async: false }).closures;
  const assigned = assignedIn(body);
  const replacements = new Map<Variable, Value>();
  const bind = (variable: Variable, value: Value): void => {
    // The body cannot assign the caller's variables, but a closure that it makes may outlive their present values.
    const isStable = isPlain(value) && !(makesClosures && reads(value, (one) => one.mutable));
    if (isStable && !assigned.has(variable)) replacements.set(variable, value);
    else out.push({ kind: "let", variable, value, span: value.span });
  };
  const inValue = (value: Value): Value => {
    if (value.kind === "variable") return replacements.get(value.variable) ?? value;
    return value.kind === "lambda" ? { ...value, body: inBlock(value.body) } : mapOperands(value, inValue);
  };
  const inBlock = (block: Block): Block => block.map((statement) => mapStatement(statement, inValue, inBlock));
  // Defaults are evaluated after every argument that is given. One that is only passed on may be `undefined` too.
  const given = params.map((param, at) => {
    const arg = args[at] ?? UNDEFINED;
    const mayBeOmitted = param.default && (isUndefined(arg) || arg.kind === "variable" || arg.kind === "conditional");
    return mayBeOmitted ? repeatable(arg, "argument", out) : void bind(param.variable, arg);
  });
  for (const [at, arg] of given.entries()) {
    const { variable, default: fallback } = params[at];
    if (!arg || !fallback) continue;
    const [test, consequent] = [binary("===", arg, UNDEFINED), inValue(fallback)];
    bind(
      variable,
      isUndefined(arg) ? consequent : { kind: "conditional", test, consequent, alternate: arg, type: variable.type },
    );
  }

  const statements = withElse(inBlock(body), MOST_GUARDS);
  let returns = 0;
  eachStatement(statements, ({ kind }) => {
    if (kind === "return") returns++;
  });
  const last = statements.at(-1);
  if (last?.kind === "return" && returns === 1) {
    out.push(...statements.slice(0, -1));
    return last.value;
  }
  const result = site.type && isVoid(site.type) ? undefined : fresh("result", site.type);
  const label: Label = { name };
  let isLeft = false;
  const leaving = (block: Block, isLast: boolean): Block =>
    block.flatMap((statement, at): Block => {
      const ends = isLast && at === block.length - 1;
      const passesOn = ends && (statement.kind === "if" || statement.kind === "switch");
      if (statement.kind !== "return") return [mapStatement(statement, same, (inner) => leaving(inner, passesOn))];
      const { value, span } = statement;
      const kept: Block = result
        ? [{ kind: "assign", variable: result, value, span }]
        : isPure(value)
          ? []
          : [{ kind: "evaluate", value, span }];
      isLeft ||= !ends;
      return ends ? kept : [...kept, { kind: "break", label }];
    });
  const spliced = leaving(statements, true);
  if (result) out.push({ kind: "let", variable: result });
  out.push(...(isLeft ? [{ kind: "labelled", label, body: spliced } as const] : spliced));
  return result ? use(result) : UNDEFINED;
}

/** A copy with variables and labels of its own, and with `span` in place of all its spans. Its names then mean nothing to the reader. */
function renamed<Owner extends Routine>(routine: Owner, span?: Span): Owner {
  const assigned = assignedIn(routine.body);
  const declared = declaredIn(routine);
  const isReassigned = new Set(routine.params.map(({ variable }) => variable).filter((one) => assigned.has(one)));
  const copies = new Map<Variable, Variable>();
  const variableFor = (old: Variable): Variable => {
    if (!declared.has(old)) return old;
    const copy = copies.get(old) ?? {
      ...old,
      mutable: old.mutable || isReassigned.has(old),
      isTemporary: span !== undefined || old.isTemporary,
    };
    copies.set(old, copy);
    return copy;
  };
  const labels = new Map<Label, Label>();
  const labelFor = (old: Label): Label => labels.get(old) ?? labels.set(old, { ...old }).get(old) ?? old;
  const inValue = (original: Value): Value => {
    const value = span && original.span ? { ...original, span } : original;
    if (value.kind === "variable") return { ...value, variable: variableFor(value.variable) };
    return value.kind === "lambda" ? inRoutine(value) : mapOperands(value, inValue);
  };
  const inBlock = (block: Block): Block =>
    block.map((original) => {
      let statement = mapStatement(span ? { ...original, span } : original, inValue, inBlock);
      if ("variable" in statement) statement = { ...statement, variable: variableFor(statement.variable) };
      if ("label" in statement) statement = { ...statement, label: labelFor(statement.label) };
      if (statement.kind !== "try" || !statement.handler) return statement;
      return { ...statement, handler: { ...statement.handler, variable: variableFor(statement.handler.variable) } };
    });
  const inRoutine = <Inner extends Routine>(inner: Inner): Inner => {
    const params = inner.params.map((param) => ({
      ...param,
      variable: variableFor(param.variable),
      default: param.default && inValue(param.default),
    }));
    return { ...inner, params, body: inBlock(inner.body) };
  };
  return inRoutine(routine);
}
