import { resolved } from "../check/index.ts";
import { type Block, isPure, member, store } from "../lower/index.ts";
import { expand } from "./expansion.ts";
import { fieldsOf, isPlain } from "./rewrite.ts";

/** More than this would bury what changes. */
const MOST_FIELDS = 12;

/** V8 builds `{ x: p.x, y }` several times as fast as `{ ...p, y }`. */
export function spellOutFields(body: Block, isHot: boolean): Block {
  return expand(
    body,
    (value, out, { inLoop }) => {
      if (value.kind !== "object" || !(isHot || inLoop)) return value;
      const [source, ...given] = value.fields;
      const type = value.type && resolved(value.type);
      // The prelude's `Error` has a property that is no field: its trace.
      const isOwn = type?.kind === "named" && type.def.symbol?.module.standardName !== "std.prelude";
      const fields = isOwn && source && source.name === undefined ? fieldsOf(type) : undefined;
      if (!fields || fields.length > MOST_FIELDS || given.some(({ name }) => name === undefined)) return value;
      const chosen = fields.map(({ name }) => given.findLast((one) => one.name === name));
      const [before, after] = [given, chosen].map((all) => all.filter((field) => field && !isPure(field.value)));
      if (before.some((field, at) => field !== after[at])) return value;
      const old = isPlain(source.value) ? source.value : out && store(source.value, "old", out);
      if (!old) return value;
      return {
        ...value,
        fields: fields.map(({ name, type: part }, at) => chosen[at] ?? { name, value: member(old, name, part) }),
      };
    },
    false,
  );
}
