/** Warnings about code that compiles, but loses a write or a result. */
import type { Checker } from "../../model/checker.ts";
import type { Definition } from "../reach.ts";
import { warnOfDroppedResults } from "./dropped-results.ts";
import { warnOfLostWrites } from "./lost-writes.ts";
import { everythingIn } from "./purity.ts";
import { warnOfShadowing } from "./shadowing.ts";
import { warnOfByteIndexes, warnOfPop } from "./traps.ts";

export function warnOfLosses(checker: Checker, def: Definition): void {
  const [typed, desugared] = [checker.typedBody(def), checker.body(def)];
  // What an error left out of the tree may have read the value.
  if (!typed || !desugared || desugared.poisoned) return;
  const all = everythingIn(typed.body);
  warnOfDroppedResults(checker, def, typed.body);
  warnOfShadowing(checker, typed, all);
  warnOfByteIndexes(checker, all);
  warnOfPop(checker, all);
  if (all.some((expr) => expr.kind === "local" && expr.local.assigned))
    warnOfLostWrites(checker, everythingIn(desugared.body), desugared.exit);
}
