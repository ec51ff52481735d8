/** The claim on each value, and which operations may therefore work in place. */
import { elementOf, resolved } from "../../check/index.ts";
import {
  effectsOf,
  type Global,
  mapOperands,
  operandsOf,
  operation,
  type Routine,
  type Statement,
  type Value,
  type ValueOf,
  type Variable,
} from "../../lower/index.ts";
import { isBranching, withOperands } from "../rewrite.ts";
import { type Claim, claimAt, claimOnPart, FRESH, meet, owning, shared, sharing, withPart } from "./claims.ts";
import { type Escapes, isMethod, type Role, roleOf, variablesIn, WHOLE } from "./escapes.ts";
import { inheritedFields, type Liveness, type Use } from "./liveness.ts";
import { ITEMS, isScalar, isScalarThroughout, type Path, type Place, placeOf, stepOf } from "./places.ts";

/** The claim on each variable at one point. A variable that is not listed has none. */
export type Claims = Map<Variable, NonNullable<Claim>>;

export type Claimed = Readonly<{ value: Value; claim: Claim }>;

/** What a routine needs of the module around it. */
export interface Surroundings {
  /** Notes the claims on a call's arguments, and gives the one on its result. */
  call(callee: Global, args: readonly Claim[]): Claim;
  constant(global: Global): Value | undefined;
  lambda<Owner extends Routine>(routine: Owner): Owner;
}

/** An `Err` or a `None`, which has no `value`. */
export const FAILURE: Claim = owning([["error", undefined]]);

const NEW_COLLECTION: Claim = owning([[ITEMS, undefined]]);

export function joined(a: Claims | undefined, b: Claims | undefined): Claims | undefined {
  if (!a || !b) return a ?? (b && new Map(b));
  for (const [variable, claim] of a) {
    const both = meet(claim, b.get(variable));
    if (both) a.set(variable, both);
    else a.delete(variable);
  }
  return a;
}

export function inPlace(value: Value): Value {
  return operation("inPlace", [value], value.span, value.type);
}

export class ValueClaims {
  claims: Claims = new Map();
  /** Whether statements can be put before the value at hand, as a write needs. */
  hasRoom = true;

  constructor(
    readonly escapes: Escapes,
    private readonly liveness: Liveness,
    private readonly untracked: ReadonlySet<Variable>,
    private readonly surroundings: Surroundings,
  ) {}

  set(variable: Variable, claim: Claim): void {
    if (claim && !isScalar(variable.type) && !this.untracked.has(variable)) this.claims.set(variable, claim);
    else this.claims.delete(variable);
  }

  share(variable: Variable, paths: readonly Path[], under: Path = []): void {
    for (const path of paths) this.set(variable, sharing(this.claims.get(variable), [...under, ...path]));
  }

  /** Gives up the parts that aliases are yet to read. */
  endLoans(variable: Variable, at: Statement): void {
    this.share(variable, this.liveness.uses.get(at)?.lent ?? []);
  }

  /** `role` says what of a place is kept, unless it moves. */
  of(value: Value, role: Role = WHOLE): Claimed {
    if (isScalarThroughout(value)) return { value, claim: FRESH };
    const place = placeOf(value);
    if (!place) return this.computed(value);
    const read = this.read(value);
    return {
      value: read.value,
      claim: isScalar(value.type) ? FRESH : this.taken(place, this.liveness.uses.get(value), role),
    };
  }

  withoutRoom(value: Value): Claimed {
    const { hasRoom } = this;
    this.hasRoom = false;
    const claimed = this.of(value);
    this.hasRoom = hasRoom;
    return claimed;
  }

  /** A place, with its indexes rewritten, and marked where its list is known to be native. */
  private read(value: Value): Claimed {
    if (value.kind === "variable") return { value, claim: this.claims.get(value.variable) };
    const step = stepOf(value);
    if (!step) return this.computed(value);
    const whole = this.read(step[0]);
    const parts = operandsOf(value).map((one, at) => (at === 0 ? whole.value : this.of(one).value));
    const rebuilt = withOperands(value, parts);
    return { value: whole.claim ? natively(rebuilt) : rebuilt, claim: claimOnPart(whole.claim, step[1]) };
  }

  private taken({ variable, path }: Place, use: Use | undefined, role: Role): Claim {
    if (use?.isLast) this.share(variable, use.lent);
    const claim = claimAt(this.claims.get(variable), path);
    if (use?.isLast && path.length === 0 && role === WHOLE) this.claims.delete(variable);
    if (use?.isLast) return claim;
    if (claim?.isOwned) this.share(variable, this.escapes.partsFor(role), path);
    return shared(claim);
  }

  /** A place that moves does so only once the operands after it have been evaluated, and have shared what they will. */
  private operands(parent: Value, from = 0): Claimed[] {
    const operands = operandsOf(parent).slice(from);
    const moves = (one: Value): boolean => this.liveness.uses.get(one)?.isLast === true;
    const claimed = operands.map((one, at): Claimed => {
      if (isMethod(parent, at + from))
        return { value: mapOperands(one, (object) => this.of(object).value), claim: undefined };
      return moves(one) ? this.read(one) : this.of(one, roleOf(parent, at + from));
    });
    return claimed.map((one, at) => {
      const place = moves(operands[at]) && placeOf(operands[at]);
      return place ? { value: one.value, claim: this.taken(place, this.liveness.uses.get(operands[at]), WHOLE) } : one;
    });
  }

  private computed(value: Value): Claimed {
    if (value.kind === "literal") return { value, claim: FRESH };
    if (value.kind === "global") return { value, claim: this.onGlobal(value.global) };
    if (value.kind === "lambda") {
      if (this.claims.size > 0) for (const variable of variablesIn(value)) this.share(variable, WHOLE);
      return { value: this.surroundings.lambda(value), claim: undefined };
    }
    if (isBranching(value)) return this.branches(value);
    if (stepOf(value)) return this.read(value);
    if (value.kind === "object") return this.object(value);
    const operands = this.operands(value);
    const rebuilt = withOperands(
      value,
      operands.map((one) => one.value),
    );
    const claims = operands.map((one) => one.claim);
    if (rebuilt.kind === "operation") return this.operation(rebuilt, claims);
    if (value.type && resolved(value.type).kind === "never" && value.kind === "call" && value.callee.kind === "runtime")
      return { value: rebuilt, claim: FRESH };
    if (value.kind === "call" && value.callee.kind === "global")
      return { value: rebuilt, claim: this.surroundings.call(value.callee.global, claims.slice(1)) };
    if (value.kind === "unary" && value.operator === "await") return { value: rebuilt, claim: claims[0] };
    return { value: rebuilt, claim: value.kind === "array" ? onArray(value, claims) : undefined };
  }

  private onGlobal(global: Global): Claim {
    // A variant without fields has nothing that could be written to.
    if (global.origin && "fields" in global.origin) return FRESH;
    const constant = this.surroundings.constant(global);
    return constant?.kind === "array" && elementOf(constant.type) ? shared(NEW_COLLECTION) : undefined;
  }

  private branches(value: Value): Claimed {
    const [first, ...later] = operandsOf(value);
    const isDefault = value.kind === "binary" && value.operator === "??";
    const test = this.of(first);
    const before = this.claims;
    let after = later.length === 1 ? new Map(before) : undefined;
    const arms = later.map((one) => {
      this.claims = new Map(before);
      const arm = isDefault ? this.withoutRoom(one) : this.of(one);
      after = joined(after, this.claims);
      return arm;
    });
    this.claims = after ?? before;
    const claim = value.kind === "conditional" ? meet(arms[0].claim, arms[1].claim) : undefined;
    return { value: withOperands(value, [test.value, ...arms.map((arm) => arm.value)]), claim };
  }

  private object(value: ValueOf<"object">): Claimed {
    const [first] = value.fields;
    const source = first && placeOf(first.value);
    const inherited = inheritedFields(value);
    const uses = source && inherited && this.liveness.fieldUses.get(first.value);
    const operands = uses ? [this.read(first.value), ...this.operands(value, 1)] : this.operands(value);
    const rebuilt = withOperands(
      value,
      operands.map((one) => one.value),
    );
    if (!inherited && value.fields.some(({ name }) => name === undefined)) return { value: rebuilt, claim: undefined };
    const parts = new Map<string, Claim>();
    const isReused = uses && this.taken(source, this.liveness.uses.get(first.value), [])?.isOwned;
    for (const { name, type } of inherited ?? []) {
      if (isScalar(type)) continue;
      const place = uses && { ...source, path: [...source.path, name] };
      parts.set(name, place ? this.taken(place, uses.get(name), WHOLE) : claimOnPart(operands[0].claim, name));
    }
    for (const [at, { name, value: part }] of value.fields.entries())
      if (name !== undefined && part.kind !== "literal" && !isScalar(part.type)) parts.set(name, operands[at].claim);
    // A sum type of the program may recur without end, and a claim on its fields seldom survives.
    const isTracked = value.type && (first?.name !== "$tag" || isStandard(value));
    return {
      value: isReused && this.hasRoom ? inPlace(rebuilt) : rebuilt,
      claim: isTracked ? owning(parts) : undefined,
    };
  }

  private operation(value: ValueOf<"operation">, [whole, ...rest]: readonly Claim[]): Claimed {
    const { operator, args } = value;
    const hasKeys = args.length > (effectsOf(operator).keysAt ?? args.length);
    const changed = (added: Claim): Claimed =>
      whole?.isOwned && this.hasRoom && !hasKeys
        ? { value: inPlace(value), claim: withPart(whole, ITEMS, meet(claimOnPart(whole, ITEMS), added)) }
        : { value, claim: undefined };
    switch (operator) {
      case "listSet":
        return changed(rest[1]);
      case "listPush":
        return changed(rest[0]);
      case "listConcat":
        // To add a long list to a short one in place would cost the length of the long one.
        return args[1].kind === "array" ? changed(claimOnPart(rest[0], ITEMS)) : { value, claim: undefined };
      case "listSlice":
        return args.length === 3 && args[1].kind === "literal" && args[1].value === 0
          ? changed(FRESH)
          : { value, claim: undefined };
      // A removal is left out: it would leave holes in a native map, which a search for its oldest key must scan.
      case "mapInsert":
      case "setInsert":
        return changed(undefined);
      case "append": {
        const list = args[0].kind === "variable" ? args[0].variable : undefined;
        const claim = list && this.claims.get(list);
        if (claim) this.set(list, withPart(claim, ITEMS, meet(claimOnPart(claim, ITEMS), rest[0])));
        return { value, claim: undefined };
      }
      case "listFilled":
        return { value, claim: owning([[ITEMS, isScalar(args[1].type) ? FRESH : shared(rest[0])]]) };
      case "charsOf":
      case "listOf":
      case "mapFrom":
      case "setFrom":
      case "emptySet":
        return { value, claim: hasKeys ? undefined : NEW_COLLECTION };
      case "traced":
        return { value, claim: FAILURE };
      default:
        return { value: whole ? natively(value) : value, claim: undefined };
    }
  }
}

function isStandard({ type }: Value): boolean {
  const head = type && resolved(type);
  return head?.kind === "named" && head.def.symbol?.module.standardName !== undefined;
}

function onArray({ type, items }: ValueOf<"array">, claims: readonly Claim[]): Claim {
  if (items.some(({ spread }) => spread)) return elementOf(type) && NEW_COLLECTION;
  const parts = claims.map((claim, at) => (isScalar(items[at].value.type) ? FRESH : claim));
  if (elementOf(type)) return owning([[ITEMS, parts.reduce((all, one) => meet(all, one), FRESH)]]);
  return type && resolved(type).kind === "tuple" ? owning(parts.map((claim, at) => [`${at}`, claim])) : undefined;
}

/** The same reading, of a list that is known to be a native array. */
export function natively(value: Value): Value {
  if (value.kind !== "operation") return value;
  const { operator, args, type, span } = value;
  if (operator === "at") return { ...value, operator: "nativeAt" };
  return operator === "item" || operator === "listFind"
    ? { kind: "index", object: args[0], index: args[1], type, span }
    : value;
}
