/** Values in a form that `postMessage` takes. Plain data needs none; closures and channel ends do. */
import { dual, type Int, limited, native, suspending } from "../core.ts";
import { type EndState, endFrom, stateOfEnd } from "./channels.ts";

/** A bundle's worker program, and the ids of the modules in it. */
export interface Program {
  readonly source?: string;
  readonly modules?: readonly string[];
  /** Some JavaScript in it uses what only a page has, such as `document`. */
  readonly needsPage?: boolean;
}

/** A compiled module. Outside a bundle its id is its URL. */
export interface Home {
  readonly id: string;
  readonly program?: Program;
  /** The numbers of its functions that may call JavaScript. */
  readonly foreign?: readonly number[];
}

type Callable = (...args: never[]) => unknown;

/** How to make a function again: the entry of its module's `$portable` list, called on the captures if there are any. */
interface Recipe {
  readonly home: Home;
  readonly number: number;
  readonly captures?: readonly unknown[];
}

type Marked = Callable & { $recipe?: Recipe; $direct?: Callable; $async?: Callable };

export function closure<Captures extends unknown[], Made>(
  home: Home,
  number: number,
  make: (...captures: Captures) => Made,
  ...captures: Captures
): Made {
  const made = make(...captures);
  (made as Marked).$recipe = { home, number, captures };
  return made;
}

export function named<Named extends Callable>(home: Home, number: number, target: Named): Named {
  (target as Marked).$recipe ??= { home, number };
  return target;
}

function recipeOf(target: Callable): Recipe | undefined {
  return (((target as Marked).$async ?? target) as Marked).$recipe;
}

export function homeOf(target: Callable): Home | undefined {
  return recipeOf(target)?.home;
}

/** A primitive stands for itself, and `[n]` for the value of an earlier node. */
type Part = unknown;

type Node =
  | readonly [kind: "array", parts: Part[], capacity?: Int]
  | readonly [kind: "object", parts: Part[], keys: string[]]
  | readonly [kind: "map" | "set" | "dual" | "suspending", parts: Part[]]
  | readonly [kind: "closure" | "named", parts: Part[], module: string, number: number]
  | readonly [kind: "end", parts: Part[], state: EndState];

/** With `nodes` it is flat, so that no depth is too much for `postMessage`. */
export type Parcel = { readonly value: unknown } | { readonly nodes: readonly Node[] };

/** Thrown for a value that cannot leave its thread. */
export class Unportable extends Error {}

/** The module that another thread must load to make the function again. */
function homeAbroad({ home, number }: Recipe): Home {
  if (home.program?.needsPage && home.foreign?.includes(number))
    throw new Unportable("a function that may use the page cannot move to another thread");
  return home;
}

const DEEPEST_PLAIN = 200;
/** Sharing can make a small value look huge to a walk that remembers nothing, so that walk gives up here. */
const MOST_PLAIN_OBJECTS = 2_000_000;

function isPlain(root: unknown): boolean {
  let budget = MOST_PLAIN_OBJECTS;
  const visit = (value: unknown, depth: number): boolean => {
    if (typeof value !== "object") return typeof value !== "function" && typeof value !== "symbol";
    if (value === null) return true;
    if (depth > DEEPEST_PLAIN || --budget < 0 || "$capacity" in value) return false;
    const isCollection = Array.isArray(value) || value instanceof Map || value instanceof Set;
    if (!isCollection && Object.getPrototypeOf(value) !== Object.prototype) return false;
    for (const part of isCollection ? value : Object.values(value)) if (!visit(part, depth + 1)) return false;
    return true;
  };
  return visit(root, 0);
}

/** The node for a value, with the value's own parts still in it. */
function open(given: object, homes: Set<Home>): Node {
  const value = native(given);
  if (typeof value === "function") {
    const { $recipe: recipe, $direct, $async } = value as Marked;
    if ($async) return $direct ? ["dual", [$direct, $async]] : ["suspending", [$async]];
    if (!recipe)
      throw new Unportable("a function of JavaScript or of the standard library cannot move to another thread");
    homes.add(homeAbroad(recipe));
    return [recipe.captures ? "closure" : "named", [...(recipe.captures ?? [])], recipe.home.id, recipe.number];
  }
  if (Array.isArray(value)) return ["array", [...value], Reflect.get(value, "$capacity")];
  if (value instanceof Map) return ["map", [...value].flat()];
  if (value instanceof Set) return ["set", [...value]];
  const state = stateOfEnd(value);
  if (state) return ["end", [], state];
  const prototype: object | null = Object.getPrototypeOf(value);
  if (prototype && Reflect.get(value, "$methods") === prototype) return open(prototype, homes);
  if (prototype !== Object.prototype) throw new Unportable("this value cannot move to another thread");
  return ["object", Object.values(value), Object.keys(value)];
}

function isReference(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

/** Adds to `homes` the modules that the other thread needs. A handle is no plain value, and `open` unwraps it. */
export function pack(given: unknown, homes: Set<Home>): Parcel {
  const root = native(given);
  if (isPlain(root)) return { value: root };
  if (!isReference(root)) throw new Unportable("this value cannot move to another thread");
  const nodes: Node[] = [];
  const positions = new Map<object, number | undefined>([[root, undefined]]);
  const stack = [{ value: root, opened: open(root, homes), next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const parts = top.opened[1];
    const part = parts[top.next];
    if (top.next === parts.length) {
      positions.set(top.value, nodes.push(top.opened) - 1);
      stack.pop();
    } else if (!isReference(part)) top.next++;
    else if (positions.get(part) !== undefined) parts[top.next++] = [positions.get(part)];
    else if (positions.has(part)) throw new Unportable("a value that contains itself cannot move to another thread");
    else {
      positions.set(part, undefined);
      stack.push({ value: part, opened: open(part, homes), next: 0 });
    }
  }
  return { nodes };
}

/** The `$portable` lists of the modules that this worker has loaded. */
export const tables = new Map<string, readonly unknown[]>();

function close(node: Node, parts: unknown[]): unknown {
  switch (node[0]) {
    case "array":
      return limited(parts, node[2]);
    case "object":
      return Object.fromEntries(node[2].map((key, at) => [key, parts[at]]));
    case "map":
      return new Map(Array.from({ length: parts.length / 2 }, (_, at) => [parts[2 * at], parts[2 * at + 1]]));
    case "set":
      return new Set(parts);
    case "dual":
      return dual(parts[0] as Callable, parts[1] as Callable);
    case "suspending":
      return suspending(parts[0] as Callable);
    case "end":
      return endFrom(node[2]);
    case "closure":
    case "named": {
      const [kind, , id, number] = node;
      const entry = tables.get(id)?.[number] as ((...captures: unknown[]) => unknown) | undefined;
      if (!entry) throw new Unportable("a closure cannot come back from another thread inside a generic value");
      return kind === "named" ? named({ id }, number, entry) : closure({ id }, number, entry, ...parts);
    }
  }
}

export function unpack(parcel: Parcel): unknown {
  if ("value" in parcel) return parcel.value;
  const values: unknown[] = [];
  for (const node of parcel.nodes)
    values.push(
      close(
        node,
        node[1].map((part) => (Array.isArray(part) ? values[part[0]] : part)),
      ),
    );
  return values.at(-1);
}

/** A closure as its outline and its captures, so that a large capture that many tasks share is packed once. */
export interface PackedClosure {
  readonly outline: Parcel;
  readonly captures: readonly Parcel[];
}

export function packClosure(
  task: Callable,
  known: Map<unknown, readonly [Parcel, Set<Home>]>,
  homes: Set<Home>,
): PackedClosure {
  const recipe = recipeOf(task);
  if (!recipe?.captures) return { outline: pack(task, homes), captures: [] };
  const captures = recipe.captures.map((value) => {
    if (!isReference(value) && !(typeof value === "string" && value.length > 1000)) return { value };
    const needed = new Set<Home>();
    const entry = known.get(value) ?? [pack(value, needed), needed];
    known.set(value, entry);
    for (const home of entry[1]) homes.add(home);
    return entry[0];
  });
  homes.add(homeAbroad(recipe));
  return { outline: { nodes: [["closure", [], recipe.home.id, recipe.number]] }, captures };
}

export function unpackClosure(outline: Parcel, captures: unknown[]): Callable {
  return (captures.length > 0 && "nodes" in outline ? close(outline.nodes[0], captures) : unpack(outline)) as Callable;
}
