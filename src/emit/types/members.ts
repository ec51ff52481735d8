/** Types the reading and writing of fields and elements. */
import type { Value, ValueOf } from "../../lower/index.ts";
import {
  applied,
  argumentOf,
  BOOLEAN,
  callable,
  type Head,
  is,
  NUMBER,
  STRING,
  TRUSTED,
  type Ts,
  UNKNOWN,
} from "./model.ts";
import type { Path } from "./narrowing.ts";
import type { Notes, Typed } from "./notes.ts";
import { infer, numeric } from "./values.ts";

const WRITABLE: ReadonlyMap<Head, Head> = new Map([
  ["list", "array"],
  ["ReadonlyMap", "Map"],
  ["ReadonlySet", "Set"],
]);

const CHANGING_METHODS: ReadonlySet<string> = new Set(["push", "set", "add", "delete"]);

function step({ path }: Typed, key: string): Path | undefined {
  return path && { root: path.root, key: `${path.key}.${key}` };
}

/** What JavaScript's own collections and strings have, of what the IR uses. */
function builtInMember(owner: Ts, name: string): Ts | undefined {
  const [first, second] = owner.kind === "applied" ? owner.args : [];
  const members: Readonly<Record<string, Ts>> = is(owner, "list", "array")
    ? {
        length: NUMBER,
        push: callable([first], NUMBER),
        slice: {
          kind: "callable",
          generics: [],
          params: ["start", "end"].map((name) => ({ name, type: NUMBER, optional: true })),
          result: applied("array", first),
        },
        with: callable([NUMBER, first], applied("array", first)),
        join: callable([STRING], STRING),
        toReversed: callable([], applied("array", first)),
      }
    : is(owner, "ReadonlyMap", "Map")
      ? {
          size: NUMBER,
          has: callable([first], BOOLEAN),
          get: callable([first], UNKNOWN),
          set: callable([first, second], UNKNOWN),
          delete: callable([first], BOOLEAN),
        }
      : is(owner, "ReadonlySet", "Set")
        ? {
            size: NUMBER,
            has: callable([first], BOOLEAN),
            add: callable([first], UNKNOWN),
            delete: callable([first], BOOLEAN),
          }
        : {};
  if (is(owner, "string"))
    return name === "length" ? NUMBER : name === "codePointAt" ? callable([NUMBER], UNKNOWN) : TRUSTED;
  return Object.hasOwn(members, name) ? members[name] : undefined;
}

/** A field of a variant can be read only where every variant that TypeScript allows for has it. */
function variantField(notes: Notes, object: Typed, sum: Ts, all: readonly string[], name: string): Ts | undefined {
  const { structures } = notes;
  const fact = notes.factAbout(object);
  if (fact?.atLeast.length === 0) return undefined;
  let found: Ts | undefined;
  for (const tag of fact?.atMost ?? all) {
    const type = structures.fieldsOf(sum, tag)?.find((field) => field.name === name)?.type;
    if (!type || (found && !(structures.fits(type, found) && structures.fits(found, type)))) return undefined;
    found = type;
  }
  return found;
}

/** The collection as one that can be changed. The IR changes only what nothing else can see. */
function writable(notes: Notes, object: Typed): Typed {
  const type = notes.structures.unwrapped(object.type);
  const head = type.kind === "applied" ? WRITABLE.get(type.head) : undefined;
  return head && type.kind === "applied" ? notes.cast(notes.coerce(object, type), { ...type, head }) : object;
}

/** `wanted` is the type to claim for a member that TypeScript does not know of. */
export function inferMember(notes: Notes, value: ValueOf<"member">, wanted?: () => Ts): Typed {
  const { name } = value;
  if (name === "$tag") return { value: readTag(notes, value).value, type: STRING };
  const read = infer(notes, value.object);
  const object = CHANGING_METHODS.has(name) ? writable(notes, read) : read;
  const owner = notes.structures.unwrapped(object.type);
  if (is(owner, "trusted") && (value.object.kind === "host" || value.object.kind === "member"))
    return { value: { ...value, object: object.value }, type: TRUSTED, narrow: true };
  const tags = notes.structures.tagsOf(owner);
  const known = tags
    ? variantField(notes, object, owner, tags, name)
    : (notes.structures.fieldsOf(owner)?.find((field) => field.name === name)?.type ?? builtInMember(owner, name));
  if (known)
    return {
      value: { ...value, object: object.value },
      type: known,
      path: step(object, name),
      narrow: !object.path && object.narrow,
    };
  const isUrl = value.object.kind === "host" && value.object.name === "import.meta";
  const type = notes.stated(value) ?? wanted?.() ?? (isUrl ? STRING : UNKNOWN);
  return {
    value: { ...value, object: notes.cast(object, { kind: "structure", fields: [{ name, type }] }).value },
    type,
  };
}

/** Reads `$tag`, to compare it with `tags`. There is a path only if that narrows the object. */
export function readTag(
  notes: Notes,
  value: ValueOf<"member">,
  tags?: readonly string[],
): { value: Value; path?: Path; all: readonly string[] } {
  const object = infer(notes, value.object);
  const sum = notes.structures.unwrapped(object.type);
  const all = notes.structures.tagsOf(sum) ?? [];
  const fact = notes.factAbout(object);
  const allowed = new Set(fact?.atLeast ?? all);
  const isAllowed = !object.narrow && (tags ? tags.every((tag) => allowed.has(tag)) : !fact && all.length > 0);
  if (isAllowed)
    return { value: { ...value, object: object.value }, path: all.length > 1 ? object.path : undefined, all };
  const isSum = all.length > 1 && (tags ?? []).every((tag) => all.includes(tag));
  const whole = notes.cast(object, isSum ? sum : { kind: "structure", fields: [{ name: "$tag", type: STRING }] });
  return { value: { ...value, object: whole.value }, all };
}

export function inferIndex(notes: Notes, value: ValueOf<"index">): Typed {
  const object = infer(notes, value.object);
  const index = numeric(notes, value.index);
  const owner = notes.structures.unwrapped(object.type);
  const position = value.index.kind === "literal" && typeof value.index.value === "number" ? value.index.value : -1;
  const known = is(owner, "string")
    ? owner
    : owner.kind === "applied" && owner.head === "tuple"
      ? owner.args[position]
      : argumentOf(owner, "list", "array");
  const type = known ?? notes.stated(value) ?? UNKNOWN;
  const whole = { ...value, object: known ? object.value : notes.cast(object, applied("list", type)).value, index };
  const path = known && position >= 0 ? step(object, `${position}`) : undefined;
  // Whether `items[at]` is narrowed by a test depends on the version of TypeScript.
  return { value: whole, type, path, narrow: !path && (object.path !== undefined || object.narrow) };
}

/** The place that a `store` writes to, and what it takes. The cast also keeps the write from narrowing anything. */
export function inferTarget(notes: Notes, target: Value, stored: Ts | undefined): Typed {
  if (target.kind !== "member" && target.kind !== "index") return infer(notes, target);
  const object = infer(notes, target.object);
  const owner = notes.structures.unwrapped(object.type);
  if (target.kind === "index") {
    const type = argumentOf(owner, "list", "array") ?? stored ?? UNKNOWN;
    const array = notes.cast(object, applied("array", type));
    return { value: { ...target, object: array.value, index: numeric(notes, target.index) }, type };
  }
  const { name } = target;
  const type = notes.structures.fieldsOf(owner)?.find((field) => field.name === name)?.type ?? stored ?? UNKNOWN;
  return {
    value: {
      ...target,
      object: notes.cast(object, { kind: "structure", fields: [{ name, type }], writable: true }).value,
    },
    type,
  };
}
