import type { Global, Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";

/** A constant of the module, made the first time that its key is asked for. */
export function hoisted(unit: UnitScope, key: string, name: string, build: () => Value): Value {
  const known = unit.dictionaries.get(key);
  const global: Global = known ?? { name, module: unit.module, public: false };
  unit.dictionaries.set(key, global);
  if (!known) unit.extras.push({ kind: "constant", global, value: build() });
  return { kind: "global", global };
}
