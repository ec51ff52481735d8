/** What the `as "…"` of an extern function says to do. */
import type { FunctionDef } from "../model/definitions.ts";
import { resolved } from "../model/types.ts";

export interface ForeignUse {
  /** `pass` gives its argument back, so that only the conversion is left. */
  readonly action: "call" | "new" | "get" | "set" | "pass";
  /** The path starts at the first argument. Otherwise it starts at the block's module, or at `globalThis`. */
  readonly onSelf: boolean;
  readonly path: readonly string[];
  /** The next argument is the key of the property. */
  readonly isIndexed: boolean;
  /** The name of a property that cannot follow a dot. */
  readonly key?: string;
}

const PATH = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*)*$/;

export function isForeignPath(text: string): boolean {
  return PATH.test(text);
}

/** The path of the class that a function of an extern type belongs to. */
function classOf({ owner }: FunctionDef): string[] | undefined {
  const subject = owner && owner.kind !== "trait" ? resolved(owner.subject) : undefined;
  if (subject?.kind !== "named") return undefined;
  return (subject.def.symbol?.declaration.foreignName ?? subject.def.name).split(".");
}

/** Undefined if the text is not understood. */
export function foreignUseOf(def: FunctionDef): ForeignUse | undefined {
  const text = def.clauses[0].foreignName ?? def.name;
  const onSelf = def.header().hasSelf;
  const owner = onSelf ? undefined : classOf(def);
  const plain = { onSelf, path: [], isIndexed: false };
  if (text === "=") return { ...plain, action: "pass" };
  if (text === "new" && owner) return { ...plain, action: "new", path: owner };
  if (text === "()") return onSelf || owner ? { ...plain, action: "call", path: owner ?? [] } : undefined;
  const [, word, name = text] = /^(get|set|new) (.+)$/.exec(text) ?? [];
  const action = word === "get" || word === "set" || word === "new" ? word : "call";
  const isProperty = action === "get" || action === "set";
  if (name === "[]") return onSelf && isProperty ? { ...plain, action, isIndexed: true } : undefined;
  // A property may have any name, as in "get content-type".
  if (!isForeignPath(name)) return onSelf && isProperty ? { ...plain, action, key: name } : undefined;
  const isStatic = owner && action !== "new" && !name.includes(".");
  return { ...plain, action, path: isStatic ? [...owner, name] : name.split(".") };
}
