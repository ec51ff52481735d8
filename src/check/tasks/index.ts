import type { Checker } from "../checker.ts";
import type { Contents } from "../modules.ts";

/** The rules about suspension and about values that change hands, which need every body's final types. */
export function checkTasks(checker: Checker, { functions }: Contents): void {
  for (const def of functions) {
    const moves = def.signature().params.find(({ convention }) => convention === "sink");
    if (moves) checker.report("unsupported", moves.span, "`sink` parameters are not supported yet");
  }
}
