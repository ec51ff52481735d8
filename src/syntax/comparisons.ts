/**
 * `both(a < b, c > (d))` and `pair<A, B>(d)` have one shape. The grammar guesses type arguments, and the names that
 * the file declares tell where it guessed wrong.
 */
import type { Expression, ExpressionOf, Item, Name, Pattern, Type } from "./ast.ts";
import { walk } from "./walk.ts";

const PRIMITIVES = ["int", "float", "bool", "str", "char", "byte", "void"];

export interface FileNames {
  readonly types: ReadonlySet<string>;
  readonly functions: ReadonlySet<string>;
  readonly constants: ReadonlySet<string>;
}

/** What is imported may be a type or a function. */
export function namesDeclaredBy(items: readonly Item[]): FileNames {
  const [types, functions, constants] = [new Set(PRIMITIVES), new Set<string>(), new Set<string>()];
  for (const item of items) {
    if (item.kind === "type" || item.kind === "trait") types.add(item.name.text);
    else if (item.kind === "function") functions.add(item.name.text);
    else if (item.kind === "constant") constants.add(item.name.text);
    else if (item.kind === "extern") {
      for (const { name } of item.members) functions.add(name.text);
      for (const { name } of item.types) types.add(name.text);
    } else if (item.kind === "use") {
      const module = item.from.kind === "library" ? item.from.path.split(".").at(-1) : undefined;
      const names = item.names?.map(({ name, alias }) => (alias ?? name).text) ?? [item.alias?.text ?? module ?? ""];
      for (const name of names) for (const set of [types, functions]) set.add(name);
    }
  }
  return { types, functions, constants };
}

/** Those of the `guesses`, each the place of a `<`, that open a comparison. */
export function comparisonsIn(item: Item, guesses: readonly number[], file: FileNames): number[] {
  /** For each name that the item binds, whether it may vary. One bound with `$` could be a const argument. */
  const variables = new Map<string, boolean>();
  const generics = new Set<string>();
  const found: ExpressionOf<"instantiate">[] = [];
  walk(item, (node) => {
    if (node.kind === "instantiate") found.push(node as ExpressionOf<"instantiate">);
    else if ("bounds" in node && "name" in node) generics.add((node.name as Name).text);
    else if ((node.kind === "name" || node.kind === "at") && typeof node.name === "object") {
      const { name, sigil } = node as Extract<Pattern, { kind: "name" }>;
      // A capitalised name in a pattern is a variant.
      if (sigil || !/^[A-Z]/.test(name.text)) variables.set(name.text, variables.get(name.text) || !sigil);
    }
  });

  const isDeclared = (name: string): boolean => variables.has(name) || file.constants.has(name);
  const namesIn = (type: Type): string[] => {
    const names: string[] = [];
    walk(type, (node) => {
      const name = node.kind === "named" ? (node.path as Name[])[0].text : node.kind === "name" && node.name;
      if (typeof name === "string" && !file.types.has(name) && !generics.has(name)) names.push(name);
    });
    return names;
  };
  const isComparison = (target: Expression, args: readonly Type[]): boolean => {
    if (target.kind !== "name" && target.kind !== "member") return true;
    const names = args.flatMap(namesIn);
    const varies = names.some((name) => variables.get(name));
    if (target.kind === "member") return varies && args.length > 1;
    if (file.functions.has(target.name)) return varies && variables.has(target.name);
    if (!isDeclared(target.name)) return varies && args.length > 1;
    return names.some(isDeclared) || args.some(({ kind }) => kind === "const");
  };
  const sorted = [...guesses].sort((a, b) => a - b);
  return found.flatMap(({ target, args }) =>
    isComparison(target, args) ? (sorted.find((at) => at >= target.span.end) ?? []) : [],
  );
}
