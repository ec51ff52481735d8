import { quoted } from "../../diagnostics/index.ts";
import type { Checker } from "../model/checker.ts";
import { KNOWN_FUNCTIONS, KNOWN_TRAITS, KNOWN_TYPES } from "../model/known.ts";

/** The prelude has all that the table of known items lists. If not, that is reported at its start. */
export function checkKnownItems(checker: Checker): void {
  const { types, values, file } = checker.graph.prelude;
  const membersOf = (name: string): readonly string[] | undefined => {
    const symbol = types.get(name)?.symbol;
    if (symbol?.kind === "trait") return [...checker.traitDef(symbol).methods.keys()];
    const shape = symbol?.kind === "type" ? checker.typeDef(symbol).shape() : undefined;
    const members = shape?.kind === "sum" ? shape.variants : shape?.kind === "struct" ? shape.fields : [];
    return shape && members.map((member) => member.name);
  };
  const missing: string[] = KNOWN_FUNCTIONS.filter((name) => values.get(name)?.symbol.kind !== "function");
  for (const [name, wanted] of [...Object.entries(KNOWN_TYPES), ...Object.entries(KNOWN_TRAITS)]) {
    const found = membersOf(name);
    if (!found) missing.push(name);
    else for (const member of wanted) if (!found.includes(member)) missing.push(`${name}.${member}`);
  }
  if (missing.length > 0)
    checker.report(
      "internal",
      { file, start: 0, end: 0 },
      `the prelude lacks ${quoted(missing)}, which the compiler knows by name`,
    );
}
