/**
 * Works out the constants that types, patterns and conditions hold. It runs the desugared tree, which is what the program
 * itself is compiled from, so the two cannot disagree on what a name, a default or an operator means. It has no effects.
 */
import { isStackOverflow, type SourceFile, type Span } from "../../diagnostics/index.ts";
import { findAttribute } from "../../resolve/index.ts";
import type { Checker } from "../model/checker.ts";
import type { Decision } from "../model/decisions.ts";
import type { ConstantDef, FunctionDef } from "../model/definitions.ts";
import type { Argument, Callee, CheckedBody, Expr, ExprOf, Local, Step, Target, Witness } from "../model/typed.ts";
import { BYTE, isType, type Predicate, refKey, resolved, type Type } from "../model/types.ts";
import {
  applyBinding,
  Fields,
  fromType,
  isWhole,
  itemAt,
  NotConstant,
  operate,
  partOf,
  passes,
  Unknown,
  type Value,
  valueAt,
} from "./const-values.ts";

/** The limits that the specification sets for const functions. */
const MOST_STEPS = 1_000_000;
const DEEPEST_CALL = 1000;

/** A witness, with the frame in which its own givens are found. */
type Evidence = Readonly<{ witness: Witness; frame: Frame }>;

interface Frame {
  readonly variables: Map<Local, Value>;
  readonly givens: ReadonlyMap<Predicate, Evidence>;
  readonly collected: Map<Target, Value[]>;
  readonly depth: number;
  /** Inside a `$` function, which must end within the limits. Any other may simply run when its module loads. */
  readonly isConst: boolean;
}

/** A call that has its value at once, or a body to run. `standard` is its file, if that is the standard library's. */
type Started =
  | Readonly<{ checked?: undefined; value: Value }>
  | Readonly<{ checked: CheckedBody; frame: Frame; standard?: SourceFile }>;

/** It is thrown. */
class Jump {
  constructor(
    readonly keyword: "break" | "continue",
    readonly target: Target,
    readonly value: Value,
  ) {}
}

/** A body that it needs has an error, which has been reported. */
export class Faulty {
  readonly isReported = true;
}

/** `patience` is how many steps to take outside `$` functions. */
export function evaluateConst(checker: Checker, expr: Expr, patience = MOST_STEPS): Value | NotConstant | Faulty {
  const evaluator = new Evaluator(checker, expr.span, patience);
  try {
    return evaluator.value(expr, frameAt(0, new Map(), false));
  } catch (error) {
    if (error instanceof NotConstant || error instanceof Faulty) return error;
    if (error instanceof Jump) return new NotConstant(expr.span);
    if (isStackOverflow(error)) return evaluator.tooLong(false);
    throw error;
  }
}

function frameAt(depth: number, givens: Frame["givens"], isConst: boolean): Frame {
  return { variables: new Map(), givens, collected: new Map(), depth, isConst };
}

function leaving(target: Target, error: unknown, keyword: Jump["keyword"] = "break"): Value {
  if (error instanceof Jump && error.target === target && error.keyword === keyword) return error.value;
  throw error;
}

class Evaluator {
  private steps = 0;
  private readonly constants = new Map<ConstantDef, Value>();

  constructor(
    private readonly checker: Checker,
    private readonly span: Span,
    private readonly patience: number,
  ) {}

  tooLong(isConst: boolean): NotConstant {
    return new NotConstant(this.span, "this constant takes too long to work out, or never ends", isConst);
  }

  /** The kinds through which calls recur are here, and the others apart, so that a call takes little stack. So do loops with no iterator. */
  value(start: Expr, frame: Frame): Value {
    for (let expr = start; ; ) {
      if (++this.steps > (frame.isConst ? MOST_STEPS : this.patience)) throw this.tooLong(frame.isConst);
      let next: Expr | undefined;
      if (expr.kind === "call") return this.call(expr.callee, this.given(expr.args, frame), frame, expr);
      if (expr.kind === "let") frame.variables.set(expr.local, this.value(expr.value, frame));
      else if (expr.kind === "block") {
        for (let at = 0; at < expr.statements.length; at++) this.value(expr.statements[at], frame);
        next = expr.result;
      } else if (expr.kind === "if") next = this.holds(expr.condition, frame) ? expr.consequent : expr.alternate;
      else if (expr.kind === "match") next = expr.arms[this.choose(expr, expr.subjects, frame)].body;
      else if (expr.kind === "retype") next = expr.value;
      else return this.other(expr, frame);
      if (!next) return undefined;
      expr = next;
    }
  }

  private other(expr: Expr, frame: Frame): Value {
    const { span } = expr;
    switch (expr.kind) {
      case "literal":
        return typeof expr.value === "number" && isType(expr.type, BYTE) ? BigInt(expr.value) : expr.value;
      case "local":
        if (!frame.variables.has(expr.local)) break;
        return frame.variables.get(expr.local);
      case "constant":
        if (!this.constants.has(expr.def))
          this.constants.set(
            expr.def,
            this.value(this.bodyOf(expr.def, span).body, this.deeper(frame, new Map(), false)),
          );
        return this.constants.get(expr.def);
      case "constParam":
        return this.constant(expr.value, frame);
      case "function":
        // A function value gives `mut` parameters back in a form of its own.
        if (expr.callee.def.signature().params.some(({ convention }) => convention === "mut")) break;
        return (args) => this.call(expr.callee, args, frame, expr);
      case "lambda":
        return this.closure(expr, frame);
      case "callValue": {
        const target = this.value(expr.target, frame);
        if (typeof target !== "function") break;
        return target(this.given(expr.args, frame));
      }
      case "construct": {
        const fields = expr.fields.flatMap(({ name, value }) => {
          const part = this.value(value, frame);
          return name === undefined && part instanceof Fields ? [...part.fields] : [[name ?? "", part] as const];
        });
        return new Fields(new Map(fields), expr.variant?.name);
      }
      case "tuple":
        return expr.items.map((item) => this.value(item, frame));
      case "list": {
        const items = expr.items.flatMap(({ value, spread }) =>
          spread ? this.items(value, frame) : [this.value(value, frame)],
        );
        this.steps += items.length;
        return items;
      }
      case "field":
      case "element":
        return partOf(this.value(expr.object, frame), expr.kind === "field" ? expr.name : expr.index, span);
      case "not":
        return operate("!", [this.value(expr.value, frame)], span);
      case "logical": {
        const left = this.value(expr.left, frame);
        return left === (expr.operator === "||")
          ? left
          : operate(expr.operator, [left, this.value(expr.right, frame)], span);
      }
      case "compare":
        return this.compare(expr, frame);
      case "coalesce":
      case "propagate": {
        const left = this.value(expr.kind === "coalesce" ? expr.left : expr.value, frame);
        if (!(left instanceof Fields)) break;
        if (left.tag === expr.success)
          return expr.kind === "coalesce" && !expr.unwraps ? left : left.fields.get("value");
        if (expr.kind === "coalesce") return this.value(expr.right, frame);
        if (expr.traced) break;
        throw new Jump("break", expr.target, left);
      }
      case "destructure":
        if (this.choose(expr, [expr.value], frame) >= 0) return undefined;
        if (expr.otherwise) return this.value(expr.otherwise, frame);
        break;
      case "assign": {
        const keys = expr.steps.map((step) => (step.kind === "listIndex" ? this.value(step.index, frame) : undefined));
        const value = this.value(expr.value, frame);
        frame.variables.set(expr.local, this.updated(frame.variables.get(expr.local), expr.steps, keys, value, span));
        return undefined;
      }
      case "labelled":
      case "collect":
      case "loop":
      case "for":
        try {
          return this.repeat(expr, frame);
        } catch (error) {
          // The clauses of one `for` share a target, and `break` leaves the outermost.
          if (expr.kind === "for" && frame.collected.has(expr.target)) throw error;
          const value = leaving(expr.target, error);
          return expr.kind === "collect" ? frame.collected.get(expr.target) : value;
        }
      case "append":
        frame.collected.get(expr.target)?.push(this.value(expr.value, frame));
        return undefined;
      case "jump":
        throw new Jump(expr.keyword, expr.target, expr.value && this.value(expr.value, frame));
    }
    throw new NotConstant(span);
  }

  private holds(condition: Expr, frame: Frame): boolean {
    const value = this.value(condition, frame);
    if (typeof value !== "boolean") throw new NotConstant(condition.span);
    return value;
  }

  private items(list: Expr, frame: Frame): readonly Value[] {
    const value = this.value(list, frame);
    if (!Array.isArray(value)) throw new NotConstant(list.span);
    return value;
  }

  private repeat(expr: ExprOf<"labelled" | "collect" | "loop" | "for">, frame: Frame): Value {
    const { target, body } = expr;
    if (expr.kind === "labelled") return this.value(body, frame);
    if (expr.kind === "collect") {
      frame.collected.set(target, []);
      this.value(body, frame);
      return frame.collected.get(target);
    }
    const pass = (inner: Frame): void => {
      try {
        this.value(body, inner);
      } catch (error) {
        leaving(target, error, "continue");
      }
    };
    if (expr.kind === "loop") {
      while (!expr.condition || this.holds(expr.condition, frame)) pass(frame);
      return undefined;
    }
    const inner = frame.collected.has(target)
      ? frame
      : { ...frame, collected: new Map([...frame.collected, [target, []]]) };
    for (const item of this.source(expr, frame)) {
      frame.variables.set(expr.item, item);
      pass(inner);
    }
    return undefined;
  }

  private *source({ source, span }: ExprOf<"for">, frame: Frame): Iterable<Value> {
    if (source.kind === "native") return yield* this.items(source.value, frame);
    if (source.kind !== "range") throw new NotConstant(span);
    const { bounds } = source;
    const [start, end, step = 1n] = [bounds.start, bounds.end, bounds.step].map(
      (bound) => bound && this.value(bound, frame),
    );
    if (typeof start !== "bigint" || typeof step !== "bigint" || step === 0n || end instanceof Unknown)
      throw new NotConstant(span);
    const isWithin = (at: bigint): boolean =>
      typeof end !== "bigint" || (at === end ? bounds.inclusive : at < end === step > 0n);
    for (let at = start; isWithin(at); at += step) yield at;
  }

  /** Binds the variables of the arm that fits, and gives its number; or -1 if none does. */
  private choose(expr: ExprOf<"match" | "destructure">, written: readonly Expr[], frame: Frame): number {
    const subjects = written.map((subject) => this.value(subject, frame));
    const { span } = expr;
    let node: Decision | undefined = expr.matching.decision;
    while (node?.kind === "switch" || node?.kind === "arm") {
      if (node.kind === "switch") {
        const value = valueAt(node.access, subjects, span);
        const found = node.cases.slice(0, -1).find(({ tests }) => tests.some((test) => passes(test, value, span)));
        node = (found ?? node.cases[node.cases.length - 1]).next;
        continue;
      }
      for (const [local, access] of node.bindings) frame.variables.set(local, valueAt(access, subjects, span));
      const guard = expr.kind === "match" ? expr.arms[node.index].guard : undefined;
      if (!guard || this.holds(guard, frame)) return node.index;
      node = node.otherwise;
    }
    if (expr.kind === "match") throw new Faulty();
    return -1;
  }

  private updated(
    whole: Value,
    [step, ...steps]: readonly Step[],
    [key, ...keys]: readonly Value[],
    value: Value,
    span: Span,
  ): Value {
    if (!step) return value;
    const inside = (part: Value): Value => this.updated(part, steps, keys, value, span);
    if (step.kind === "field" && whole instanceof Fields)
      return new Fields(new Map(whole.fields).set(step.name, inside(whole.fields.get(step.name))), whole.tag);
    if (!Array.isArray(whole) || (step.kind !== "element" && step.kind !== "listIndex")) throw new NotConstant(span);
    const index = step.kind === "element" ? BigInt(step.index) : key;
    this.steps += whole.length >> 6;
    return whole.with(Number(index), inside(itemAt(whole, index, span)));
  }

  private compare(expr: ExprOf<"compare">, frame: Frame): Value {
    const { operator, callee, span } = expr;
    const sides = [this.value(expr.left, frame), this.value(expr.right, frame)];
    const { proof } = this.closed({ witness: callee.witnesses[0], frame }).witness;
    if (proof?.kind === "impl" && proof.impl.module.standardName && isWhole(proof.impl.subject))
      return operate(operator, sides, span);
    const order = this.call(callee, sides, frame, expr);
    const isSo = order instanceof Fields && order.tag === (operator === "<" || operator === ">=" ? "Less" : "Greater");
    return isSo === (operator.length === 1);
  }

  private closure({ params, body, exit, frame: { captures } }: ExprOf<"lambda">, frame: Frame): Value {
    const captured = [...captures].flatMap((local) =>
      frame.variables.has(local) ? [[local, frame.variables.get(local)] as const] : [],
    );
    return (args) => {
      const inner = this.deeper(frame, frame.givens, frame.isConst);
      for (const [local, value] of [...captured, ...params.map((param, at) => [param, args[at]] as const)])
        inner.variables.set(local, value);
      try {
        return this.value(body, inner);
      } catch (error) {
        return leaving(exit, error);
      }
    };
  }

  /** By position. One that is left out stays a hole. */
  private given(args: readonly Argument[], frame: Frame): Value[] {
    const values: Value[] = [];
    for (let at = 0; at < args.length; at++) values[args[at].position] = this.value(args[at].value, frame);
    return values;
  }

  private call(callee: Callee, args: readonly Value[], frame: Frame, site: Expr): Value {
    const started = this.start(callee, args, frame, site);
    if (!started.checked) return started.value;
    try {
      return this.value(started.checked.body, started.frame);
    } catch (error) {
      // A fault in the standard library is shown at its call.
      if (error instanceof NotConstant && error.span.file === started.standard)
        throw new NotConstant(site.span, error.reason, error.panics);
      return leaving(started.checked.exit, error);
    }
  }

  private start(callee: Callee, args: readonly Value[], caller: Frame, { type, span }: Expr): Started {
    const [def, evidence] = this.target(callee, caller, span);
    const standard = def.module.standardName ? def.module.file : undefined;
    const binding = standard && findAttribute(def.clauses[0], "js");
    if (binding) {
      const value = applyBinding(binding, args, type, span);
      this.steps += Array.isArray(value) ? value.length >> 6 : 0;
      return { value };
    }
    if (def.extern || !def.clauses[0].body) throw new NotConstant(span);
    def.module.evaluated.add(def.clauses[0]);
    const checked = this.bodyOf(def, span);
    const givens = new Map(def.signature().scope.predicates.map((predicate, at) => [predicate, evidence[at]]));
    const frame = this.deeper(caller, givens, standard ? caller.isConst : def.clauses[0].sigil === true);
    for (const [at, { local, default: fallback }] of checked.params.entries())
      frame.variables.set(local, args[at] === undefined && fallback ? this.value(fallback, frame) : args[at]);
    return { checked, frame, standard };
  }

  private target({ def, witnesses, direct }: Callee, frame: Frame, span: Span): [FunctionDef, readonly Evidence[]] {
    const evidence = witnesses.map((witness) => ({ witness, frame }));
    if (def.owner?.kind !== "trait" || direct) return [def, evidence];
    const self = this.closed(evidence[0]);
    const { proof } = self.witness;
    if (proof?.kind !== "impl") throw new NotConstant(span);
    const written = proof.impl.methods.get(def.name);
    if (!written) return [def, evidence];
    return [written, [...proof.nested.map((witness) => ({ witness, frame: self.frame })), ...evidence.slice(1)]];
  }

  /** Follows a caller's dictionary back to the impl that it is made from, where there is no doubt which. */
  private closed(evidence: Evidence): Evidence {
    const { proof, predicate } = evidence.witness;
    const outer = proof?.kind === "given" ? evidence.frame.givens.get(proof.root) : undefined;
    if (!outer || predicate.kind !== "trait") return evidence;
    const family = [this.closed(outer)];
    for (const { witness, frame } of family)
      if (witness.proof?.kind === "impl")
        family.push(...witness.proof.parents.map((parent) => this.closed({ witness: parent, frame })));
    const found = family.flatMap((one) => {
      const ref = one.witness.proof?.kind === "impl" ? one.witness.proof.ref : undefined;
      return ref?.trait === predicate.ref.trait ? [[refKey(ref), one] as const] : [];
    });
    return new Map(found).size === 1 ? found[0][1] : evidence;
  }

  private constant(type: Type, frame: Frame): Value {
    const head = resolved(type);
    if (head.kind === "computed")
      return operate(
        head.operator,
        head.operands.map((one) => this.constant(one, frame)),
        this.span,
      );
    const given = [...frame.givens].find(([predicate]) => predicate.kind === "value" && predicate.of === head)?.[1];
    if (given?.witness.predicate.kind === "value") return this.constant(given.witness.predicate.of, given.frame);
    return fromType(head);
  }

  private deeper({ depth }: Frame, givens: Frame["givens"], isConst: boolean): Frame {
    if (depth >= DEEPEST_CALL) throw this.tooLong(isConst);
    return frameAt(depth + 1, givens, isConst);
  }

  private bodyOf(def: FunctionDef | ConstantDef, span: Span): CheckedBody {
    const checked = this.checker.body(def);
    if (!checked) throw new NotConstant(span, `this constant needs \`${def.name}\`, which needs the constant first`);
    if (checked.poisoned) throw new Faulty();
    return checked;
  }
}
