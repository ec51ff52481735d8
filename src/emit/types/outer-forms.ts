/** What an entrance takes and gives, where that is more than the Ori type says. */
import { isIter, named } from "../../check/index.ts";
import { applied, type Callable, definitionOf, is, type Ts } from "./model.ts";

function outerForm(type: Ts, inward: boolean): Ts {
  if (type.kind === "callable") return outerSignature(type, !inward);
  if (type.kind !== "applied") return type;
  const def = definitionOf(type);
  const isStandard = def?.symbol?.module.standardName === "std.prelude";
  const isRange = isStandard && def.name === "Range" && !inward && is(type.args[0], "Int", "number");
  if (def && (isIter(named(def)) || isRange)) return applied(inward ? "orIterable" : "andIterable", type, type.args[0]);
  const isOpen = typeof type.head === "string" || (isStandard && ["Option", "Result"].includes(def.name));
  return isOpen && type.args.length > 0 ? { ...type, args: type.args.map((arg) => outerForm(arg, inward)) } : type;
}

/** `isCalledByJavaScript` is false for a callback that it supplies. */
export function outerSignature(type: Callable, isCalledByJavaScript = true): Callable {
  return {
    ...type,
    params: type.params.map((param) => ({ ...param, type: outerForm(param.type, isCalledByJavaScript) })),
    result: outerForm(type.result, !isCalledByJavaScript),
  };
}
