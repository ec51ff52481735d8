/**
 * What there is to do in a value of some type when it crosses between Ori and JavaScript, as the text that
 * runtime-js/interop/shapes.ts reads. Whatever needs nothing is left out, so most types have no shape at all.
 */
import {
  allMethodsOf,
  argumentsOf,
  BYTE,
  type Checker,
  containsType,
  DURATION,
  directSupertraits,
  ERASED,
  elementOf,
  type Field,
  type FunctionDef,
  familyOf,
  givesNumbers,
  INT,
  isHostType,
  isIter,
  isType,
  MAP,
  mapParts,
  mapRef,
  memoised,
  type NamedType,
  named,
  nextId,
  outcomeOf,
  type Predicate,
  pairUp,
  refKey,
  resolved,
  resultWithUpdates,
  SET,
  SIZE,
  substitute,
  substituteRef,
  suspensionsOf,
  type TraitDef,
  type TraitRef,
  type Type,
  type TypeDef,
  takesSelf,
  typeKey,
  withSupertraits,
} from "../check/index.ts";
import { attributeText, findAttribute, type Module } from "../resolve/index.ts";
import { convertedDraft } from "./converted-shapes.ts";
import { isFlat, isPassed } from "./dictionaries.ts";
import { slotOf } from "./givens.ts";
import { type Draft, leaf, NOTHING, type Part, written } from "./shape-drafts.ts";

/** The place where values cross. */
export interface Border {
  readonly checker: Checker;
  /** An extern's `Option`s are read loosely, its structs may be objects of a class, and its callbacks keep their providers. */
  readonly isExtern?: boolean;
  /** `#convert` */
  readonly converts?: boolean;
  /** Set if a value of a type parameter is JavaScript's own, which Ori can only pass on. */
  readonly isParametric?: boolean;
  /** Set if the closures that go out may suspend, and so need wrapping whatever their type. */
  readonly mayLeak?: boolean;
  /** Set if the type is written where `--int number` holds. The declarations that it names have their own say. */
  readonly asNumbers?: boolean;
  /** Set for a constructor, which gives back what it takes, and calls nothing in it. */
  readonly isDataOnly?: boolean;
}

/** Only a type that grows as it recurses, as `Nest<T> = Deep(Nest<[T]>)` does, has so many instances or parts. */
const MOST_INSTANCES = 40;
const MOST_PARTS = 200;

function isVast(type: Type): boolean {
  let parts = 0;
  return containsType(type, () => ++parts > MOST_PARTS);
}

/** `number(int)` and the like stand for the ints that cross as numbers, so that substitution keeps track of them. */
const NUMBERS = new Map(
  [INT, DURATION, SIZE].map(({ def }) => [def, named({ ...def, id: nextId(), name: `number(${def.name})` })]),
);

function marked(type: Type, asNumbers: boolean | undefined): Type {
  if (!asNumbers) return type;
  const head = resolved(type);
  return (head.kind === "named" && NUMBERS.get(head.def)) || mapParts(head, (part) => marked(part, true));
}

function isChannelEnd({ symbol }: TypeDef): boolean {
  const binding = symbol?.module.standardName ? attributeText(findAttribute(symbol.declaration, "js")) : undefined;
  return binding === "Producer" || binding === "Consumer";
}

function isMarked(type: Type): boolean {
  return isType(type, ...NUMBERS.values());
}

class Drafter {
  private readonly drafts = new Map<string, Draft>();
  private readonly instances = memoised((_: TypeDef) => new Set<string>());

  constructor(private readonly border: Border) {}

  type(type: Type, inward: boolean): Draft {
    const head = resolved(type);
    return this.once(`${inward} ${typeKey(head)}`, () => this.describe(head, inward));
  }

  dictionary(ref: TraitRef, inward: boolean): Draft {
    return this.once(`${inward} ${refKey(ref)}`, () => {
      const isNested = !isFlat(ref.trait);
      const own = (isNested ? [ref] : withSupertraits(ref)).flatMap((one) =>
        [...one.trait.methods.values()].map((def) => ({ name: def.name, draft: this.method(def, one, inward) })),
      );
      const parents = isNested ? directSupertraits(ref) : [];
      const nested = parents.map((parent, at) => ({ name: `$${at}`, draft: this.dictionary(parent, inward) }));
      return { opening: "methods{", parts: [...own, ...nested], namesAll: true, isCalled: true };
    });
  }

  /** A placeholder comes first, since a type may hold itself. */
  private once(key: string, describe: () => Draft): Draft {
    const known = this.drafts.get(key);
    if (known) return known;
    const draft: Draft = { ...NOTHING };
    this.drafts.set(key, draft);
    return Object.assign(draft, describe());
  }

  /** A dictionary's method takes `self`, and that of a `capability`'s provider does not. */
  method(def: FunctionDef, ref: TraitRef, inward: boolean, capability?: TraitDef): Draft {
    const suspensions = suspensionsOf(this.border.checker);
    const waits = capability ? suspensions.capabilitySuspends(capability) : suspensions.isAsync(def);
    const substitution = pairUp(ref.trait.params, ref.args);
    const inside = (type: Type): Type => substitute(this.writtenIn(def.module, type), substitution);
    const { params, own } = def.signature();
    const taken = params.slice(capability && takesSelf(def) ? 1 : 0);
    const evidence = (predicate: Predicate): Draft =>
      predicate.kind === "trait" ? this.dictionary(substituteRef(predicate.ref, substitution), !inward) : NOTHING;
    // A provider keeps its changed `self`, and gives the rest.
    const isSelfChanged = taken.length < params.length && params[0].convention === "mut";
    const changed = taken.filter(({ convention }) => convention === "mut").map(({ type }) => type);
    const outcome = !isSelfChanged ? outcomeOf(def) : changed.length === 0 ? def.signature().result : ERASED;
    const drafts = [
      ...taken.map(({ type }) => this.type(inside(type), !inward)),
      ...own.predicates.filter(isPassed).map(evidence),
      this.type(inside(outcome), inward),
    ];
    return { opening: waits ? "async(" : "fn(", parts: drafts.map((draft) => ({ draft })), isCalled: true };
  }

  private writtenIn(module: Module | undefined, type: Type): Type {
    return marked(type, !this.border.isExtern && givesNumbers(this.border.checker, module));
  }

  private unknown(inward: boolean): Draft {
    return inward ? { ...NOTHING, isCollection: true } : leaf("any");
  }

  private describe(type: Type, inward: boolean): Draft {
    const { isExtern, converts, isParametric, mayLeak, isDataOnly } = this.border;
    const part = (one: Type, isInward = inward): Part => ({ draft: this.type(one, isInward) });
    switch (type.kind) {
      case "named":
        return this.named(type, inward);
      case "tuple":
        return {
          opening: "(",
          parts: type.items.map((item) => part(item)),
          hasWork: converts && type.items.length > 0,
        };
      case "function": {
        if (isDataOnly) return NOTHING;
        const parts = [...type.params.map((param) => part(param, !inward)), part(resultWithUpdates(type))];
        const hasWork = isExtern || (mayLeak && !inward);
        return { opening: isExtern ? "callback(" : "fn(", parts, hasWork, isCalled: true };
      }
      case "object": {
        if (isDataOnly) return NOTHING;
        const slots = type.traits.map((ref, at) => ({
          name: slotOf(type.traits, at),
          draft: this.dictionary(ref, inward),
        }));
        return { opening: "{", parts: [{ name: "$value", ...part(ERASED) }, ...slots], namesAll: converts };
      }
      case "param":
      case "projection":
        return isParametric && !containsType(type, (one) => one === ERASED) ? NOTHING : this.unknown(inward);
      default:
        return NOTHING;
    }
  }

  private isGrowing(type: NamedType): boolean {
    const { def } = type;
    if (!def.symbol || def.symbol.module.standardName || def.shape().kind === "builtin") return false;
    return isVast(type) || this.instances(def).add(typeKey(type)).size > MOST_INSTANCES;
  }

  private named(type: NamedType, inward: boolean): Draft {
    const { checker, isExtern, isDataOnly } = this.border;
    const { def, args } = type;
    const parts = (types: readonly Type[]): Part[] => types.map((one) => ({ draft: this.type(one, inward) }));
    if (args.length > 0 && this.isGrowing(type)) return this.unknown(inward);
    const converted = this.border.converts && convertedDraft(checker, type, (part) => this.type(part, inward));
    if (converted) return converted;
    if (isMarked(type)) return leaf(def.name);
    if (isType(type, INT, BYTE, DURATION, SIZE)) return inward ? leaf(def.name) : NOTHING;
    const opening = elementOf(type) ? "[" : def === MAP ? "map(" : def === SET ? "set(" : undefined;
    if (opening)
      return { opening, parts: parts(args.slice(0, def === MAP ? 2 : 1)), hasWork: !inward, isCollection: inward };
    if (isIter(type)) {
      if (isDataOnly) return NOTHING;
      const isForward = isType(args[1], checker.preludeType("ForwardOnly"));
      return { opening: isForward ? "iter(" : "ends(", parts: parts(args.slice(0, 1)), hasWork: true, isCalled: true };
    }
    if (def === checker.preludeTypeDef("Range") && !inward && !isExtern && (isType(args[0], INT) || isMarked(args[0])))
      return { opening: "range(", parts: parts(args), hasWork: true };
    if (isChannelEnd(def) && !inward && containsType(args[0], isMarked))
      return { opening: "channel(", parts: [...parts(args), { draft: this.type(args[0], true) }], isCalled: true };
    if (inward && !isDataOnly && argumentsOf(type, checker.preludeTypeDef("Option")))
      return { opening: "option(", parts: parts(args), hasWork: true };

    const shape = def.shape();
    const home = shape.kind === "hidden" ? shape.owner.module : def.symbol?.module;
    const inside = (one: Type): Type => substitute(this.writtenIn(home, one), pairUp(def.params, args));
    const record = (fields: readonly Field[]): Draft => ({
      opening: "{",
      parts: fields.map((field) => ({ name: field.name, draft: this.type(inside(field.type), inward) })),
      namesAll: inward,
    });
    switch (shape.kind) {
      case "newtype":
        return { ...NOTHING, sameAs: this.type(inside(shape.inner), inward) };
      case "hidden": {
        const real = checker.body(shape.owner)?.hiddenType;
        return real ? { ...NOTHING, sameAs: this.type(inside(real), inward) } : this.unknown(inward);
      }
      case "struct": {
        const hasMethods = shape.fields.some((field) => resolved(field.type).kind === "function");
        const isHost = (isExtern || !inward) && (isHostType(checker, def) || (isExtern && hasMethods));
        return isHost ? { ...record(shape.fields), opening: "host{", hasWork: true } : record(shape.fields);
      }
      case "sum": {
        const variants = shape.variants.map(({ name, fields }) => ({
          name,
          draft: { ...record(fields), namesAll: false },
        }));
        // A wrong tag would take the last arm of a `match`. Every comparison gives an `Ordering`, so that is trusted.
        const hasWork = inward && !isExtern && !isDataOnly && def !== checker.preludeTypeDef("Ordering");
        return { opening: "<", parts: variants, namesAll: inward, hasWork };
      }
      case "builtin":
        return NOTHING;
    }
  }
}

/** Undefined if there is nothing to do. `any`, coming in, is for a collection in which there is nothing to check. */
export function shapeOf(border: Border, type: Type, inward: boolean): string | undefined {
  return written(new Drafter(border).type(marked(type, border.asNumbers), inward));
}

/** For a dictionary that JavaScript supplies. */
export function shapeOfDictionary(border: Border, ref: TraitRef): string | undefined {
  return written(
    new Drafter(border).dictionary(
      mapRef(ref, (type) => marked(type, border.asNumbers)),
      true,
    ),
  );
}

/** For a provider that JavaScript supplies, as far as one of its methods goes. */
export function shapeOfProvided(border: Border, trait: TraitDef, def: FunctionDef): string | undefined {
  const family = familyOf(trait);
  const ref = family.find((one) => one.trait === def.owner) ?? family[0];
  const draft = new Drafter(border).method(def, ref, true, trait);
  return written({ opening: "methods{", parts: [{ name: def.name, draft }], isCalled: true });
}

/** Whether a dictionary of the trait can make a value of a type parameter, or hand one to a callback. */
export function makesValues(trait: TraitDef): boolean {
  const isOpen = (type: Type): boolean => containsType(type, ({ kind }) => kind === "param" || kind === "projection");
  return allMethodsOf(trait).some(
    (def) =>
      isOpen(outcomeOf(def)) ||
      def.signature().params.some(({ type }) => resolved(type).kind === "function" && isOpen(type)),
  );
}
