/** Types the IR's statements, in the order in which TypeScript follows them. */
import {
  assignedIn,
  type Block,
  eachStatement,
  isUndefined,
  type Label,
  type Routine,
  type Statement,
  type StatementOf,
  UNDEFINED,
  type Value,
  type Variable,
} from "../../lower/index.ts";
import { condition, subjectOf } from "./conditions.ts";
import { inferTarget, readTag } from "./members.ts";
import { applied, argumentOf, type Callable, INT, is, NUMBER, type Ts, UNKNOWN } from "./model.ts";
import { doubted, type Facts, joined, NO_FACTS, narrowed, pinned, type Root, reassigned } from "./narrowing.ts";
import type { Notes, Typed } from "./notes.ts";
import { check, guessed, infer } from "./values.ts";

/** Gives a copy of the function whose parts `notes` has the annotations for. */
export function annotateRoutine<Owner extends Routine>(notes: Notes, routine: Owner, type: Callable): Owner {
  const outer = notes.facts;
  const added = type.generics.filter(({ key }) => !notes.generics.has(key));
  for (const { key } of added) notes.generics.add(key);
  notes.facts = doubted(outer, () => true) ?? NO_FACTS;
  const params = routine.params.map((param, at) => {
    const fallback = param.default && check(notes, param.default, type.params[at].type).value;
    return {
      ...param,
      variable: notes.declareParameter(param.variable, type.params, at, fallback !== undefined),
      default: fallback,
    };
  });
  const typer = new BodyTyper(
    notes,
    routine.body,
    (routine.async && argumentOf(type.result, "Promise")) || type.result,
  );
  const body = typer.block(routine.body);
  if (notes.facts && !is(typer.result, "void", "unknown"))
    body.push(typer.returning({ kind: "return", value: UNDEFINED }));
  notes.facts = outer;
  for (const { key } of added) notes.generics.delete(key);
  return notes.sign({ ...routine, params, body }, type);
}

/** A value for a variable. Were it one variant, or a bigint, TypeScript would hold the variable to that. */
export function assigned(notes: Notes, value: Value, type: Ts): Typed {
  const typed = check(notes, value, type);
  const whole = notes.structures.unwrapped(type);
  const isUnion = (notes.structures.tagsOf(whole)?.length ?? 0) > 1 || (is(whole, "Int") && is(typed.type, "bigint"));
  return isUnion ? notes.widen(typed, type) : typed;
}

/** The runtime's functions that never return. */
const RAISING: ReadonlySet<string> = new Set(["panic", "unreachable", "broken", "outOfBounds"]);

class BodyTyper {
  private readonly breaks = new Map<Label, Facts[]>();
  private readonly continues = new Map<Label, Facts[]>();
  private readonly reassigned: ReadonlySet<Variable>;
  /** The lists that the code adds to. */
  private readonly filled = new Set<Variable>();

  constructor(
    private readonly notes: Notes,
    body: Block,
    readonly result: Ts,
  ) {
    this.reassigned = assignedIn(body);
    eachStatement(body, (statement) => {
      const callee =
        statement.kind === "evaluate" && statement.value.kind === "call" ? statement.value.callee : undefined;
      if (callee?.kind === "member" && callee.name === "push" && callee.object.kind === "variable")
        this.filled.add(callee.object.variable);
    });
  }

  block(block: Block): Statement[] {
    return block.map((statement) => this.statement(statement));
  }

  returning(statement: StatementOf<"return">): Statement {
    const { notes, result } = this;
    const value =
      isUndefined(statement.value) && is(result, "void", "unknown")
        ? statement.value
        : check(notes, statement.value, result).value;
    notes.facts = undefined;
    return { ...statement, value };
  }

  private from(facts: Facts, block: Block): [Block, Facts] {
    this.notes.facts = facts;
    return [this.block(block), this.notes.facts];
  }

  /** `staysNumber` says that nothing but arithmetic is ever assigned to it. */
  private declaration(
    original: Variable,
    value: Value | undefined,
    isConstant: boolean,
    staysNumber = isConstant,
  ): { variable: Variable; value?: Value } {
    const { notes } = this;
    const isOwn = !isConstant || !value || !notes.isForeign(original);
    const stated =
      (isOwn ? notes.stated(original) : undefined) ?? (value?.kind === "object" ? notes.stated(value) : undefined);
    if (!value) return { variable: notes.declare(original, stated ?? UNKNOWN) };
    if (!stated || (is(stated, "Int") && staysNumber && value.kind !== "conditional")) {
      // A dictionary's methods may name the dictionary.
      if (value.kind === "object") notes.declare(original, UNKNOWN);
      const typed = infer(notes, value);
      const type = is(typed.type, "number") ? (staysNumber ? NUMBER : INT) : (stated ?? typed.type);
      const isUnion =
        notes.structures.tagsOf(notes.structures.unwrapped(type)) !== undefined || is(typed.type, "bigint");
      const fitting = notes.coerce(typed, type);
      return { variable: notes.declare(original, type), value: (isUnion ? notes.widen(fitting, type) : fitting).value };
    }
    const element =
      isConstant && value.kind === "array" && this.filled.has(original) ? argumentOf(stated, "list") : undefined;
    const type = element ? applied("array", element) : stated;
    const variable = notes.declare(original, type);
    const typed = assigned(notes, value, type);
    if (notes.endsInCast(typed.value, type) && isConstant && value.kind !== "object") notes.unannotate(variable);
    return { variable, value: typed.value };
  }

  private assignment(original: Variable, value: Value): { variable: Variable; value: Value } {
    const { variable, type } = this.notes.local(original);
    const result = { variable, value: assigned(this.notes, value, type).value };
    this.notes.facts = reassigned(this.notes.facts, original);
    return result;
  }

  /** Runs the loop's test and body once, from what holds at the start of every pass. */
  private loop(
    statement: StatementOf<"while" | "for" | "forOf">,
    test: Value | undefined,
    step?: () => void,
  ): { test?: Value; body: Block } {
    const { notes } = this;
    const { label } = statement;
    const changed: ReadonlySet<Root> | undefined = notes.facts?.size ? assignedIn(statement.body) : undefined;
    notes.facts = doubted(notes.facts, (variable) => changed?.has(variable) === true);
    const tested = test && condition(notes, test);
    const ends = statement.kind === "forOf" ? notes.facts : tested?.no;
    const [body, last] = this.from(tested ? tested.yes : notes.facts, statement.body);
    notes.facts = joined(last, ...this.take(this.continues, label));
    step?.();
    notes.facts = joined(ends, ...this.take(this.breaks, label));
    return { test: tested?.value, body };
  }

  private take(jumps: Map<Label, Facts[]>, label: Label): Facts[] {
    const found = jumps.get(label) ?? [];
    jumps.delete(label);
    return found;
  }

  private switch(statement: StatementOf<"switch">): Statement {
    const { notes } = this;
    const { facts } = notes;
    const all = statement.cases.flatMap(({ values }) => values);
    const tagged =
      statement.subject.kind === "member" && statement.subject.name === "$tag"
        ? readTag(notes, statement.subject, all.map(String))
        : undefined;
    const subject = tagged ?? subjectOf(notes, statement.subject, all);
    const ends: Facts[] = [];
    const branch = (values: readonly unknown[], isAmong: boolean, block: Block): Block => {
      const inside = tagged
        ? narrowed(facts, tagged.path, tagged.all, values.map(String), isAmong)
        : isAmong
          ? pinned(facts, subject.path)
          : facts;
      const [body, end] = this.from(inside, block);
      ends.push(end);
      return body;
    };
    const cases = statement.cases.map(({ values, body }) => ({ values, body: branch(values, true, body) }));
    const otherwise = branch(all, false, statement.otherwise);
    notes.facts = joined(...ends);
    return { ...statement, subject: subject.value, cases, otherwise };
  }

  private try(statement: StatementOf<"try">): Statement {
    const { notes } = this;
    const changed: ReadonlySet<Root> = assignedIn([statement]);
    const anywhere = doubted(notes.facts, (variable) => changed.has(variable));
    const [body, end] = this.from(notes.facts, statement.body);
    const variable = statement.handler && notes.declare(statement.handler.variable, UNKNOWN, false);
    const [handled, recovered] = this.from(statement.handler && anywhere, statement.handler?.body ?? []);
    const [cleanup] = this.from(anywhere, statement.cleanup ?? []);
    const late: ReadonlySet<Root> = assignedIn(statement.cleanup ?? []);
    notes.facts = doubted(joined(end, recovered), (one) => late.has(one));
    return {
      ...statement,
      body,
      handler: variable && { variable, body: handled },
      cleanup: statement.cleanup && cleanup,
    };
  }

  private statement(statement: Statement): Statement {
    const { notes } = this;
    switch (statement.kind) {
      case "let":
        return {
          ...statement,
          ...this.declaration(statement.variable, statement.value, !this.reassigned.has(statement.variable)),
        };
      case "assign":
        return { ...statement, ...this.assignment(statement.variable, statement.value) };
      case "update":
        return statement;
      case "store": {
        const target = inferTarget(notes, statement.target, guessed(notes, statement.value));
        return { ...statement, target: target.value, value: check(notes, statement.value, target.type).value };
      }
      case "evaluate": {
        const { value, type } = infer(notes, statement.value);
        const raises = value.kind === "call" && value.callee.kind === "runtime" && RAISING.has(value.callee.name);
        if (!raises && !is(type, "never")) return { ...statement, value };
        // TypeScript takes some calls of a `never` function for the end of the way, and others not. `return` settles it.
        notes.facts = undefined;
        return { ...statement, kind: "return", value };
      }
      case "return":
        return this.returning(statement);
      case "throw": {
        const { value } = infer(notes, statement.value);
        notes.facts = undefined;
        return { ...statement, value };
      }
      case "if": {
        const { value: test, yes, no } = condition(notes, statement.test);
        const [[consequent, first], [alternate, second]] = [
          this.from(yes, statement.consequent),
          this.from(no, statement.alternate),
        ];
        notes.facts = joined(first, second);
        return { ...statement, test, consequent, alternate };
      }
      case "switch":
        return this.switch(statement);
      case "while":
        return { ...statement, ...this.loop(statement, statement.test) };
      case "for": {
        const counts = statement.next.kind === "binary" && !this.reassigned.has(statement.variable);
        const { variable, value: start = UNDEFINED } = this.declaration(
          statement.variable,
          statement.start,
          false,
          counts,
        );
        let { next } = statement;
        const parts = this.loop(statement, statement.test, () => {
          next = this.assignment(statement.variable, next).value;
        });
        return { ...statement, variable, start, ...parts, next };
      }
      case "forOf": {
        const given = infer(notes, statement.source);
        const known = notes.structures.elementOf(given.type);
        const element = known ?? notes.stated(statement.variable) ?? UNKNOWN;
        const { value: source } = known ? given : notes.cast(given, applied("Iterable", element));
        const variable = notes.declare(statement.variable, element, false);
        return { ...statement, variable, source, body: this.loop(statement, undefined).body };
      }
      case "labelled": {
        const body = this.block(statement.body);
        notes.facts = joined(notes.facts, ...this.take(this.breaks, statement.label));
        return { ...statement, body };
      }
      case "break":
      case "continue": {
        const jumps = statement.kind === "break" ? this.breaks : this.continues;
        const known = jumps.get(statement.label) ?? [];
        jumps.set(statement.label, known);
        known.push(notes.facts);
        notes.facts = undefined;
        return statement;
      }
      case "try":
        return this.try(statement);
    }
  }
}
