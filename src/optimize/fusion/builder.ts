import {
  BOOL,
  type Callee,
  type Checker,
  type Expr,
  type Frame,
  type FunctionDef,
  INT,
  isType,
  LIST,
  type Local,
  NEVER,
  named,
  resolved,
  type Source,
  type Target,
  type Type,
  type TypeDef,
  tupleOf,
  VOID,
  variantNamed,
  type Witness,
} from "../../check/index.ts";
import type { Span } from "../../diagnostics/index.ts";
import { assigns, bare } from "./trees.ts";

/** Short ways to write the typed tree that takes the place of `whole`. */
export class Builder {
  readonly span: Span;
  /** What runs before the loop: the chain's operands, in their written order, and its counters. */
  readonly setup: Expr[] = [];

  constructor(
    readonly checker: Checker,
    private readonly frame: Frame,
    private readonly whole: Expr,
  ) {
    this.span = whole.span;
  }

  /** For a loop inside the loop, which has its own setup. */
  nested(): Builder {
    return new Builder(this.checker, this.frame, this.whole);
  }

  finish(result: Expr): Expr {
    return this.block(this.setup, result);
  }

  local(name: string, type: Type, assigned = false): Local {
    return { name, type, span: this.span, frame: this.frame, mode: assigned ? "mutable" : "immutable", assigned };
  }

  read(local: Local): Expr {
    return { kind: "local", local, type: local.type, span: this.span };
  }

  declare(local: Local, value: Expr): Expr {
    return { kind: "let", local, value, type: VOID, span: value.span };
  }

  assign(local: Local, value: Expr): Expr {
    return { kind: "assign", local, steps: [], value, type: VOID, span: this.span };
  }

  /** Evaluates it once, in `out`, and gives an expression that reads it. */
  hold(name: string, value: Expr, out = this.setup): Expr {
    const inner = bare(value);
    if (inner.kind === "literal" || (inner.kind === "local" && !assigns(this.whole, inner.local))) return value;
    const local = this.local(name, value.type);
    out.push(this.declare(local, value));
    return this.read(local);
  }

  counter(name: string, start: Expr): Local {
    const local = this.local(name, INT, true);
    this.setup.push(this.declare(local, start));
    return local;
  }

  literal(value: bigint | boolean | undefined): Expr {
    const type = value === undefined ? VOID : typeof value === "boolean" ? BOOL : INT;
    return { kind: "literal", value, type, span: this.span };
  }

  block(statements: readonly Expr[], result?: Expr): Expr {
    return { kind: "block", statements, result, type: result?.type ?? VOID, span: this.span };
  }

  when(condition: Expr, consequent: Expr, otherwise?: Expr): Expr {
    const alternate = otherwise && this.block([otherwise]);
    return { kind: "if", condition, consequent: this.block([consequent]), alternate, type: VOID, span: this.span };
  }

  not(value: Expr): Expr {
    return { kind: "not", value, type: BOOL, span: this.span };
  }

  pair(first: Expr, second: Expr): Expr {
    return { kind: "tuple", items: [first, second], type: tupleOf([first.type, second.type]), span: this.span };
  }

  /** `Some(value)`, or with no value `None`. */
  option(type: Type, value?: Expr): Expr {
    const variant = variantNamed(this.checker.preludeTypeDef("Option"), value ? "Some" : "None");
    return { kind: "construct", variant, fields: value ? [{ name: "value", value }] : [], type, span: this.span };
  }

  /** A block that `leave` jumps out of. */
  exit(name: string, type: Type, body: (leave: (value?: Expr) => Expr) => Expr): Expr {
    const target: Target = { kind: "block", name, type, left: true };
    const { span } = this;
    const leave = (value = this.literal(undefined)): Expr => ({
      kind: "jump",
      keyword: "break",
      target,
      value,
      type: NEVER,
      span,
    });
    return { kind: "labelled", target, body: body(leave), type, span };
  }

  loop(target: Target, item: Local, source: Source, body: Expr): Expr {
    return { kind: "for", target, item, source, body, type: VOID, span: this.span };
  }

  call(callee: Callee, values: readonly Expr[], type: Type): Expr {
    const args = values.map((value, position) => ({ position, value, consumed: false }));
    return { kind: "call", callee, args, type, span: this.span };
  }

  /** Calls `Trait.method`, or a function of the prelude. */
  prelude(path: string, witnesses: readonly Witness[], values: readonly Expr[], type: Type): Expr {
    const typeArgs = witnesses[0]?.predicate.kind === "trait" ? witnesses[0].predicate.ref.args : [];
    return this.call({ def: this.checker.preludeFunction(path), typeArgs, witnesses }, values, type);
  }

  /** The prelude's impl of a trait for lists, or for `int` with an `int` operand. */
  witness(name: string, subject: Type): Witness {
    const trait = this.checker.preludeTrait(name);
    const wanted = isType(subject, INT) ? INT : named(LIST);
    const impl = this.checker.impls
      .allOf(trait)
      .find((one) => one.module.standardName && isType(one.subject, wanted) && isType(one.trait?.args[1] ?? INT, INT));
    if (!impl?.trait) throw new Error(`the prelude has no impl of ${name} for a loop to use`);
    const ref = impl.trait;
    return { predicate: { kind: "trait", ref }, proof: { kind: "impl", impl, ref, nested: [], parents: [] } };
  }

  methodOf(owner: TypeDef, name: string): FunctionDef | undefined {
    const entries = this.checker.impls.methodsNamed(owner, name);
    return entries.find(({ method }) => method.module.standardName === "std.prelude")?.method;
  }

  /** Calls a method of the prelude that takes only `self` and gives a `bool`. */
  ask(self: Expr, name: string): Expr {
    const type = resolved(self.type);
    const def = type.kind === "named" && this.methodOf(type.def, name);
    if (!def) throw new Error(`the prelude has no method ${name} for a loop to use`);
    return this.call({ def, typeArgs: type.args, witnesses: [] }, [self], BOOL);
  }

  plus(value: Expr, amount: bigint): Expr {
    const [trait, method] = amount < 0n ? ["Sub", "Sub.subtract"] : ["Add", "Add.add"];
    return this.prelude(method, [this.witness(trait, INT)], [value, this.literal(amount < 0n ? -amount : amount)], INT);
  }

  increment(counter: Local): Expr {
    return this.assign(counter, this.plus(this.read(counter), 1n));
  }

  compare(left: Expr, operator: "<" | ">=" | ">", right: Expr): Expr {
    const def = this.checker.preludeFunction("Comparable.compare");
    const callee = { def, typeArgs: [INT], witnesses: [this.witness("Comparable", INT)] };
    return { kind: "compare", operator, left, right, callee, type: BOOL, span: this.span };
  }

  length(list: Expr): Expr {
    return this.prelude("Len.len", [this.witness("Len", list.type)], [list], INT);
  }

  at(list: Expr, index: Expr, type: Type): Expr {
    return this.prelude("Index.index", [this.witness("Index", list.type)], [list, index], type);
  }

  /** Whether the body of a function value can stand at the place where it is called. */
  isInline(operand: Expr): boolean {
    const inner = bare(operand);
    return inner.kind === "lambda" && ![...inner.frame.captures].some((local) => assigns(this.whole, local));
  }

  /** Evaluates a function value, and gives the way to apply it. That must be used at one place only. */
  callback(operand: Expr): (...values: Expr[]) => Expr {
    const inner = bare(operand);
    const signature = resolved(operand.type);
    const type = signature.kind === "function" ? signature.result : NEVER;
    if (inner.kind === "function") return (...values) => this.call(inner.callee, values, type);
    if (inner.kind === "lambda" && this.isInline(inner)) {
      const { params, exit, span } = inner;
      const body: Expr = exit.left ? { kind: "labelled", target: exit, body: inner.body, type, span } : inner.body;
      const bind = (value: Expr, at: number): Expr[] =>
        value.kind === "local" && value.local === params[at] ? [] : [this.declare(params[at], value)];
      return (...values) => ({ ...this.block(values.flatMap(bind), body), type });
    }
    const target = this.hold("callback", operand);
    return (...values) => {
      const args = values.map((value, position) => ({ position, value, consumed: false }));
      return { kind: "callValue", target, args, type, span: this.span };
    };
  }
}
