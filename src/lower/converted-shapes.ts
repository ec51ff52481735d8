/** The shapes under `#convert`. They name every part, in both directions, since all that comes in is checked. */
import {
  argumentsOf,
  BYTE,
  type Checker,
  elementOf,
  FIXED_LIST,
  type Field,
  isExternType,
  isIter,
  isType,
  isUntagged,
  MAP,
  type NamedType,
  PRIMITIVES,
  pairUp,
  SET,
  STR,
  simplifyConst,
  spellingOf,
  substitute,
  type Type,
} from "../check/index.ts";
import type { Ast } from "../syntax/index.ts";
import { type Draft, leaf, NOTHING, type Part } from "./shape-drafts.ts";

/** `name@spelling`, with what a shape would take for punctuation escaped. */
function spelled(name: string, written: Parameters<typeof spellingOf>[0] | undefined): string {
  const spelling = written && spellingOf(written);
  const escaped = spelling?.replace(/[[\]{}()<>,:=@#%]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  return escaped === undefined ? name : `${name}@${escaped}`;
}

/** Undefined for a type that crosses as it does without `#convert`. */
export function convertedDraft(checker: Checker, type: NamedType, draftOf: (type: Type) => Draft): Draft | undefined {
  const { def, args } = type;
  const whole = (opening: string, parts: readonly Part[]): Draft => ({ opening, parts, hasWork: true, namesAll: true });
  const holding = (opening: string, types: readonly Type[], more: readonly Part[] = []): Draft =>
    whole(opening, [...types.map((one) => ({ draft: draftOf(one) })), ...more]);
  if (isType(type, ...PRIMITIVES)) return leaf(def.name);
  if (isExternType(type)) return leaf("object");
  if (isType(type, checker.preludeType("JsValue"))) return leaf("js");
  if (isType(type, checker.preludeType("Error"))) return leaf("error");
  if (argumentsOf(type, checker.preludeTypeDef("Option"))) return holding("option(", args);
  if (def === SET) return holding("set(", args);
  if (def === MAP) return isType(args[0], STR) ? holding("dictionary(", args.slice(1)) : holding("map(", args);
  if (elementOf(type)) {
    const capacity = def === FIXED_LIST ? simplifyConst(args[1]) : undefined;
    const limit = capacity?.kind === "const" ? [{ draft: leaf(`${capacity.value}`) }] : [];
    return holding(isType(args[0], BYTE) ? "bytes(" : "[", args.slice(0, 1), limit);
  }
  const [shape, declaration] = [def.shape(), def.symbol?.declaration];
  if (!declaration || isIter(type)) return undefined;
  const { body } = declaration;
  const record = (fields: readonly Field[], written: readonly Ast.Field[]): Draft =>
    whole(
      "{",
      fields.map((field, at) => ({
        name: spelled(field.name, written[at]),
        draft: draftOf(substitute(field.type, pairUp(def.params, args))),
      })),
    );
  if (shape.kind === "struct" && body.kind === "struct") return record(shape.fields, body.fields);
  if (shape.kind !== "sum" || body.kind !== "sum") return undefined;
  const variants = shape.variants.map(({ name, fields }, at) => ({
    name: spelled(name, body.variants[at]),
    draft: fields.length > 0 ? record(fields, body.variants[at].fields) : NOTHING,
  }));
  return whole(isUntagged(declaration) ? "untagged<" : "<", variants);
}
