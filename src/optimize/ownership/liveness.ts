/** For each use of a place: whether it is the last, and which aliases still look into it. */
import {
  type Block,
  effectsOf,
  fresh,
  isPure,
  type Label,
  operandsOf,
  type Statement,
  type StatementOf,
  use,
  type Value,
  type ValueOf,
  type Variable,
  valuesOf,
} from "../../lower/index.ts";
import { fieldsOf, isBranching, isSame } from "../rewrite.ts";
import { partOf } from "../updates.ts";
import { isMethod, variablesIn } from "./escapes.ts";
import {
  ITEMS,
  indexesOf,
  isScalar,
  isScalarThroughout,
  overlap,
  type Path,
  type Place,
  placeOf,
  startsWith,
} from "./places.ts";

export interface Use {
  /** Nothing reads the place again before it is overwritten, so its value may move. */
  readonly isLast: boolean;
  /** The places, under the same variable, of aliases that are yet to read something of it. */
  readonly lent: readonly Path[];
}

/** A set of places, with a bit for each. */
type Live = bigint;

/** A place that is read, as one variable sees it. If it is read through an alias, `base` is where that was bound. */
type Reading = Readonly<{ bit: Live; path: Path; base?: Path }>;

/** The object that `{ ...p, x }` could be made in, as opposed to the fields that it copies. */
const SHELL = "$shell";

/** The fields that a struct update takes from its source. Undefined if it is not one, or they are not known. */
export function inheritedFields({ fields, type }: ValueOf<"object">): ReturnType<typeof fieldsOf> {
  const [source, ...given] = fields;
  if (!source || source.name !== undefined || given.some(({ name }) => name === undefined)) return undefined;
  return fieldsOf(type)?.filter(({ name }) => !given.some((one) => one.name === name));
}

/** An update in place leaves behind, in its expression, only a reading of what it wrote to. */
function hasUpdate(value: Value): boolean {
  if (value.kind === "operation" && effectsOf(value.operator).shares === "all") return true;
  return (value.kind === "object" && value.fields[0]?.name === undefined) || operandsOf(value).some(hasUpdate);
}

/** No node of the body may stand in two places. */
export class Liveness {
  /** By the value that is the place. For an `update` it has the aliases that would see a write. */
  readonly uses = new Map<Value | Statement, Use>();
  /** By the source of a struct update, which itself has the use of the object alone. */
  readonly fieldUses = new Map<Value, ReadonlyMap<string, Use>>();
  private readonly bits = new Map<Variable, Map<string, Live>>();
  private readonly readings = new Map<Variable, Reading[]>();
  private readonly aliases: Map<Variable, Place>;
  private readonly cursors = new Map<Label, Variable>();
  private readonly heads = new Map<Label, Live>();
  private readonly breaks = new Map<Label, Live>();
  private readonly continues = new Map<Label, Live>();
  /** What a handler reads, and so is live wherever a panic may lead to it. */
  private pinned: Live = 0n;
  private next: Live = 1n;
  private isSettled = false;
  /** While the new value of an `update` is worked out: the place that it will replace. */
  private replaced?: Readonly<{ place: Place; target: Value; value: Value }>;

  constructor(body: Block, aliases: ReadonlyMap<Variable, Place>) {
    this.aliases = new Map(aliases);
    while (!this.isSettled) {
      this.isSettled = true;
      this.block(body, 0n);
    }
  }

  private bitOf({ variable, path }: Place): Live {
    const bits = this.bits.get(variable) ?? new Map<string, Live>();
    const key = path.join(" ");
    const known = bits.get(key);
    if (known !== undefined) return known;
    const bit = this.next;
    this.next <<= 1n;
    this.bits.set(variable, bits.set(key, bit));
    const enter = (owner: Variable, reading: Reading): void => {
      this.readings.get(owner)?.push(reading) ?? this.readings.set(owner, [reading]);
      const source = this.aliases.get(owner);
      if (!source) return;
      const base = [...source.path, ...(reading.base ?? [])];
      enter(source.variable, { bit, path: [...source.path, ...reading.path], base });
    };
    enter(variable, { bit, path });
    return bit;
  }

  private without(live: Live, variable: Variable): Live {
    let rest = live;
    for (const bit of this.bits.get(variable)?.values() ?? []) rest &= ~bit;
    return rest | this.pinned;
  }

  private useOf({ variable, path }: Place, live: Live, value?: Value): Use {
    const { replaced } = this;
    const others = (this.readings.get(variable) ?? []).filter((one) => live & one.bit && overlap(one.path, path));
    // An item moves only to make the value that replaces it, as in `rows[i] = rows[i].push(x)`.
    const mayMove =
      replaced?.place.variable !== variable
        ? !path.includes(ITEMS)
        : path.includes(ITEMS)
          ? value !== undefined && operandsOf(replaced.value).includes(value) && isSame(value, replaced.target)
          : startsWith(path, replaced.place.path);
    return {
      isLast: mayMove && others.every(({ base }) => base),
      lent: others.flatMap(({ base }) => (base ? [base] : [])),
    };
  }

  private readsOf(value: Value): Live {
    if (value.kind === "global" || isScalarThroughout(value)) return 0n;
    const place = placeOf(value);
    if (place) return indexesOf(value).reduce((live, one) => live | this.readsOf(one), this.bitFor(value, place));
    if (value.kind === "lambda") return this.captures(value);
    return operandsOf(value).reduce((live, one) => live | this.readsOf(one), 0n);
  }

  private bitFor(value: Value, place: Place): Live {
    return place.path.length === 0 && isScalar(value.type) ? 0n : this.bitOf(place);
  }

  private captures(lambda: Value): Live {
    let live = 0n;
    for (const variable of variablesIn(lambda)) live |= this.bitFor(use(variable), { variable, path: [] });
    return live;
  }

  private value(value: Value, after: Live): Live {
    if (value.kind === "global" || isScalarThroughout(value)) return after;
    if (value.kind === "lambda") return after | this.captures(value);
    if (placeOf(value)) return this.operands([value], after);
    const operands = operandsOf(value).map((one, at) => (isMethod(value, at) ? operandsOf(one)[0] : one));
    if (!isBranching(value)) return this.operands(operands, after, value);
    const [test, ...branches] = operands;
    const skipped = branches.length === 1 ? after : 0n;
    return this.value(
      test,
      branches.reduce((live, one) => live | this.value(one, after), skipped),
    );
  }

  /**
   * A place is used when its parent is evaluated, after all the operands. And an operand without effects may be put off
   * until then too, since a later pass that hoists statements out of an expression leaves it behind.
   */
  private operands(operands: readonly Value[], after: Live, parent?: Value): Live {
    const inherited = parent?.kind === "object" && placeOf(operands[0] ?? parent) ? inheritedFields(parent) : undefined;
    const places = operands.map(placeOf);
    // Only an operand that does something can overtake those before it.
    const lastActive = operands.findLastIndex((one, at) =>
      places[at] ? places[at].path.includes(ITEMS) : !isScalarThroughout(one),
    );
    const held = operands.map((one, at): Live => {
      const place = places[at];
      if (!place || isScalar(one.type)) return 0n;
      if (at === 0 && inherited)
        return [SHELL, ...inherited.map(({ name }) => name)].reduce(
          (live, name) => live | this.bitOf({ ...place, path: [...place.path, name] }),
          0n,
        );
      // An item that is only put somewhere is shared as soon as it is read, whatever then becomes of its list.
      const isPut = parent?.kind === "array" || parent?.kind === "object" || (parent?.kind === "operation" && at > 0);
      return isPut && place.path.includes(ITEMS) ? 0n : this.bitOf(place);
    });
    const [earlier, pending]: Live[][] = [[0n], [0n]];
    for (const [at, one] of operands.entries()) {
      earlier.push(earlier[at] | held[at]);
      const isPutOff = at < lastActive && held[at] === 0n && (isPure(one) || hasUpdate(one));
      pending.push(pending[at] | (isPutOff ? this.readsOf(one) : 0n));
    }
    let later = 0n;
    let live = after | earlier[operands.length];
    // What is put off holds back the later operands, but not itself.
    const evaluated = (one: Value, at: number): Live => {
      const before = this.value(one, live | pending[at]);
      return pending[at] === 0n ? before : live | this.readsOf(one);
    };
    for (let at = operands.length - 1; at >= 0; at--) {
      const one = operands[at];
      const place = places[at];
      if (!place) {
        live = evaluated(one, at);
        continue;
      }
      if (at === 0 && inherited) this.inStructUpdate(one, place, inherited, after, later);
      else if (!isScalar(one.type)) this.uses.set(one, this.useOf(place, after | earlier[at] | later, one));
      later |= held[at];
      live |= held[at] || this.bitFor(one, place);
      for (const index of indexesOf(one).reverse()) live = evaluated(index, at);
    }
    return live;
  }

  private inStructUpdate(
    source: Value,
    place: Place,
    fields: readonly { name: string }[],
    after: Live,
    given: Live,
  ): void {
    const at = (name: string): Place => ({ ...place, path: [...place.path, name] });
    const isLast = this.useOf(place, after).isLast && this.useOf(at(SHELL), given).isLast;
    this.uses.set(source, { isLast, lent: this.useOf(place, after | given).lent });
    this.fieldUses.set(source, new Map(fields.map(({ name }) => [name, this.useOf(at(name), after | given)])));
  }

  private update(statement: StatementOf<"update">, after: Live): Live {
    const { variable, steps, value } = statement;
    const path = steps.map((step) =>
      step.kind === "field" ? step.name : step.kind === "element" ? `${step.index}` : ITEMS,
    );
    const seeing = (this.readings.get(variable) ?? []).filter((one) => after & one.bit && overlap(one.path, path));
    const lent = seeing.flatMap(({ base }) => (base && base.length < path.length ? [base] : []));
    this.uses.set(statement, { isLast: false, lent });
    this.replaced = { place: { variable, path }, target: steps.reduce(partOf, use(variable)), value };
    // The keys are read at the write, which follows the value.
    const keys = valuesOf(statement).slice(0, -1);
    const live = this.value(
      value,
      keys.reduce((all, key) => all | this.readsOf(key), this.without(after, variable)),
    );
    this.replaced = undefined;
    return live | this.bitOf({ variable, path: [] });
  }

  private block(block: Block, after: Live): Live {
    return block.reduceRight((live: Live, statement) => this.statement(statement, live) | this.pinned, after);
  }

  /** `pass` gives what is live at the head of the loop, from what was found for the pass that follows. */
  private loop(label: Label, after: Live, pass: (head: Live) => Live): Live {
    const known = this.heads.get(label) ?? 0n;
    this.breaks.set(label, after);
    const head = known | pass(known);
    if (head !== known) this.isSettled = false;
    this.heads.set(label, head);
    return head;
  }

  private body({ label, body }: StatementOf<"while" | "for" | "forOf">, end: Live): Live {
    this.continues.set(label, end);
    return this.block(body, end);
  }

  private statement(statement: Statement, after: Live): Live {
    switch (statement.kind) {
      case "let":
      case "assign": {
        const rest = this.without(after, statement.variable);
        return statement.value ? this.value(statement.value, rest) : rest;
      }
      case "update":
        return this.update(statement, after);
      case "store":
        return after | this.readsOf(statement.target) | this.readsOf(statement.value);
      case "evaluate":
        return this.value(statement.value, after);
      case "return":
      case "throw":
        return this.value(statement.value, this.pinned);
      case "if":
        return this.value(
          statement.test,
          this.block(statement.consequent, after) | this.block(statement.alternate, after),
        );
      case "switch":
        return this.value(
          statement.subject,
          statement.cases.reduce(
            (live, { body }) => live | this.block(body, after),
            this.block(statement.otherwise, after),
          ),
        );
      case "while":
        return this.loop(statement.label, after, (head) => {
          const live = this.body(statement, head);
          return statement.test ? this.value(statement.test, live | after) : live;
        });
      case "for": {
        const { label, variable, start, test, next } = statement;
        const head = this.loop(label, after, (known) => {
          const live = this.body(statement, this.value(next, known));
          return test ? this.value(test, live | after) : live;
        });
        return this.value(start, this.without(head, variable));
      }
      case "forOf": {
        // The loop is an alias of what it goes over, whatever the body assigns.
        const { label, variable, source } = statement;
        const place = placeOf(source);
        const cursor = this.cursors.get(label) ?? fresh("cursor");
        this.cursors.set(label, cursor);
        if (place) this.aliases.set(cursor, place);
        const reading = this.bitOf({ variable: cursor, path: [] });
        const head = this.loop(
          label,
          after,
          (known) => after | this.without(this.body(statement, known | reading), variable),
        );
        return this.value(source, this.without(head, cursor));
      }
      case "labelled":
        this.breaks.set(statement.label, after);
        return this.block(statement.body, after);
      case "break":
      case "continue":
        return (statement.kind === "break" ? this.breaks : this.continues).get(statement.label) ?? 0n;
      case "try": {
        const outer = this.pinned;
        this.pinned |= this.block(statement.cleanup ?? [], 0n);
        const end = after | this.pinned;
        this.pinned |= statement.handler ? this.block(statement.handler.body, end) : 0n;
        const live = this.block(statement.body, end | this.pinned);
        this.pinned = outer;
        return live;
      }
    }
  }
}
