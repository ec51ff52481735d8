import { INT } from "../../check/index.ts";
import { argumentsFor, type Block, operation, reads, store, type Value } from "../../lower/index.ts";
import { expand } from "../expansion.ts";
import { isPlain, isSame } from "../rewrite.ts";
import { placeOf } from "./places.ts";

/**
 * `xs.set(i, xs[j]).set(j, xs[i])` reads the old list after its first update. With both values read beforehand, the
 * list's last use is that update. Its index is checked where it was, so the same panic comes first.
 */
export function readBeforeSetting(body: Block): Block {
  return expand(
    body,
    (value, out) => {
      const [inner, secondIndex, secondValue] = argumentsFor(value, "listSet") ?? [];
      const [list, index, firstValue] = (inner && argumentsFor(inner, "listSet")) || [];
      const root = list && isPlain(list) && isPlain(index) && isPlain(secondIndex) && placeOf(list)?.variable;
      if (!out || !root || !reads(secondValue, (variable) => variable === root)) return value;
      const held = (one: Value): Value => (isPlain(one) ? one : store(one, "item", out));
      const first = held(firstValue);
      if (!isSame(secondValue, operation("at", [list, index]))) {
        const length = operation("listLength", [list], undefined, INT);
        out.push({ kind: "evaluate", value: operation("inBounds", [index, length], inner.span, INT) });
      }
      const second = held(secondValue);
      const once = operation("listSet", [list, index, first], inner.span, inner.type);
      return operation("listSet", [once, secondIndex, second], value.span, value.type);
    },
    false,
  );
}
