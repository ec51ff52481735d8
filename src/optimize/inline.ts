/** Puts a function's body in the place of a call: those marked `#inline`, and the prelude's smallest. */
import { isVoid } from "../check/index.ts";
import type { Span } from "../diagnostics/index.ts";
import {
  assignedIn,
  type Block,
  binary,
  declaredIn,
  eachStatement,
  fresh,
  type Global,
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
import type { Library } from "./library.ts";
import { isPlain, same } from "./rewrite.ts";
import { surveyOf } from "./survey.ts";

/** What JavaScript says with an operator or two, and what the other passes must see into. */
const SMALL = new RegExp(
  `^(?:${[
    "\\w+\\$(?:is_empty|default)",
    "List\\$(?:first|last|take|skip)",
    "Option\\$(?:is_some|is_none|unwrap|unwrap_or|expect)",
    "Result\\$(?:is_ok|is_err|unwrap_or)",
    "Ordering\\$is_\\w+",
    "int\\$(?:abs|min|max|is_even|is_odd)",
    "byte\\$(?:add|subtract|multiply)",
    "int|float|byte|str|len|is_empty|min|max|is_some|is_none|is_ok|is_err",
  ].join("|")})$`,
);

/** In values. Functions that each inline the one before twice would otherwise double at every step. */
const LARGEST = 2000;

export function isInlined(library: Library, global: Global): boolean {
  if (global.module.standardName)
    return global.module.standardName === "std.prelude" && SMALL.test(global.name) && !global.name.startsWith("Range");
  return library.isMarked(global, "inline");
}

export function inlineCalls(library: Library, body: Block): Block {
  return expand(
    body,
    (value, out) => {
      const isAwaited = value.kind === "unary" && value.operator === "await";
      const site = isAwaited ? value.operand : value;
      if (!out || site.kind !== "call" || site.callee.kind !== "global") return value;
      const { global } = site.callee;
      const callee = isInlined(library, global) ? library.prepared(global) : undefined;
      if (!callee || callee.async !== isAwaited || surveyOf(callee).size > LARGEST) return value;
      // The standard library's places are in no source map, so a panic there is put at the call.
      const copy = renamed(callee, global.module.standardName ? site.span : undefined);
      return splice(copy, global.name, site, out);
    },
    true,
  );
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

  const statements = inBlock(body);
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

/** A copy with variables and labels of its own, and with `span` in place of all its spans. */
function renamed<Owner extends Routine>(routine: Owner, span?: Span): Owner {
  const assigned = assignedIn(routine.body);
  const declared = declaredIn(routine);
  const isReassigned = new Set(routine.params.map(({ variable }) => variable).filter((one) => assigned.has(one)));
  const copies = new Map<Variable, Variable>();
  const variableFor = (old: Variable): Variable => {
    if (!declared.has(old)) return old;
    const copy = copies.get(old) ?? { ...old, mutable: old.mutable || isReassigned.has(old) };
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
