import { simplifyConst } from "./const-arithmetic.ts";
import { isKnown } from "./known.ts";
import { FIXED_LIST, isIter, LIST, MAP, type NamedType, resolved, type TraitRef, type Type } from "./types.ts";

/** Parts nested deeper than this are shown as `...`. */
const DEEPEST = 8;

/** A type as Ori spells it. */
export function showType(type: Type, depth = 0): string {
  if (depth > DEEPEST) return "...";
  const show = (part: Type): string => showType(part, depth + 1);
  const head = simplifyConst(type);
  switch (head.kind) {
    case "named":
      return showNamed(head, head.args.map(show));
    case "tuple":
      return head.items.length === 0 ? "void" : `(${head.items.map(show).join(", ")})`;
    case "function": {
      const params = head.params.map((param, at) => [head.conventions?.[at] ?? [], show(param)].flat().join(" "));
      return `(${params.join(", ")}) -> ${show(head.result)}`;
    }
    case "object":
      return head.traits.map(showTrait).join(" + ");
    case "projection":
      return `${show(head.of.args[0])}.${head.name}`;
    case "param":
      return head.name;
    case "const":
      return String(head.value);
    case "computed": {
      const operands = head.operands.map((part) => (part.kind === "computed" ? `(${show(part)})` : show(part)));
      return operands.length === 1 ? head.operator + operands[0] : operands.join(` ${head.operator} `);
    }
    case "never":
      return head.open ? "_" : "Never";
    case "variable":
    case "error":
      return "_";
  }
}

function showNamed(type: NamedType, args: readonly string[]): string {
  const { def, args: types } = type;
  if (def === LIST) return `[${args[0]}]`;
  if (def === FIXED_LIST) return `[${args[0]}, max ${args[1]}]`;
  if (def === MAP) return `{${args[0]}: ${args[1]}}`;
  if (isIter(type)) {
    const ends = resolved(types[1]);
    return `${ends.kind === "named" && isKnown(ends.def, "BothEnds") ? "DoubleEnded" : ""}Iterator<${args[0]}>`;
  }
  return args.length === 0 || def.name.startsWith("impl ") ? def.name : `${def.name}<${args.join(", ")}>`;
}

/** Without `Self`, and without arguments that are only the default `Self`. */
export function showTrait({ trait, args }: TraitRef): string {
  const [self, ...rest] = args.map((arg) => showType(arg, 1));
  const isPlain = rest.every((arg, at) => arg === "_" || (arg === self && trait.params[at + 1].default));
  return isPlain ? trait.name : `${trait.name}<${rest.join(", ")}>`;
}

export function quote(type: Type): string {
  return `\`${showType(type)}\``;
}
