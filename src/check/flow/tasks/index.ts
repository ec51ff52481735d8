import { quoted } from "../../../diagnostics/index.ts";
import type { Contents } from "../../items/contents.ts";
import { implementedMethod } from "../../items/signatures.ts";
import type { Checker } from "../../model/checker.ts";
import type { ConstantDef, FunctionDef } from "../../model/definitions.ts";
import type { CheckedBody } from "../../model/typed.ts";
import { checkExtern } from "../../rules/externs.ts";
import type { Cause } from "./causes.ts";
import { Crossings, mayTakeOver } from "./crossings.ts";
import { checkMoves } from "./moves.ts";
import { bindsAsync, isRunAsTest, suspensionsOf } from "./suspension.ts";
import { refuseThenables } from "./thenables.ts";
import { checkValueCalls } from "./waiting-values.ts";

export { proveClosed } from "../../solve/evidence.ts";
export { constantsReadBy } from "../constants.ts";
export { holdsClosures, isMadeWith, isStream } from "./closures.ts";
export type { Flow } from "./flow.ts";
export { runtimeBinding, writtenTwin } from "./marks.ts";
export { suspensionsOf } from "./suspension.ts";
export { needsThenGuard } from "./thenables.ts";
export { adoptTaskFacts, type TaskFacts, type TaskUse, taskFactsOf, taskUseOf } from "./usage.ts";

/** The rules about suspension and about values that change hands, which need every body's final types. */
export function checkTasks(checker: Checker, { constants, functions, tests }: Contents): void {
  const crossings = new Crossings(checker);
  for (const def of [...constants, ...functions, ...tests]) {
    if (def.kind === "function" && def.extern) checkExtern(checker, def, def.extern);
    const body = checker.body(def);
    if (!body) continue;
    checkSuspension(checker, def, body);
    const suspensions = suspensionsOf(checker);
    const suspends = def.kind === "function" && (suspensions.isAsync(def) || suspensions.makesSuspending(def));
    if (suspends) refuseThenables(checker.report, body.body);
    const handsOver = [...body.references].some((one) => one.kind === "function" && mayTakeOver(one));
    crossings.check(def, body);
    if (handsOver || def.module.allowsExtensions) checkMoves(checker.report, body);
  }
}

/** Whether whoever calls this implementation of a trait's method awaits it. */
function isAwaitedThroughTrait(checker: Checker, def: FunctionDef): boolean | undefined {
  const declared = def.owner?.kind === "trait" ? def : implementedMethod(def);
  if (declared?.owner?.kind !== "trait") return undefined;
  const suspensions = suspensionsOf(checker);
  const { suspends, uses, hasSelf } = declared.signature();
  const viaCapability = uses.some((one) => typeof one !== "string" && suspensions.capabilitySuspends(one));
  const { owner, module } = declared;
  const asProvider = module.standardName ? suspensions.capabilitySuspends(owner) : suspensions.defaultSuspends(owner);
  return suspends || viaCapability || (!hasSelf && asProvider);
}

function checkSuspension(checker: Checker, def: FunctionDef | ConstantDef, body: CheckedBody): void {
  const suspensions = suspensionsOf(checker);
  if (def.module.standardName) return;
  if (def.kind === "function" && suspensions.isAsync(def) && isAwaitedThroughTrait(checker, def) === false) {
    const help = "declare `uses Async` on the trait's method too";
    checker.report(
      "suspension",
      def.clauses[0].name.span,
      `\`${def.name}\` suspends, but the trait's method does not`,
      { help },
    );
    return;
  }
  const isDeclared =
    def.kind === "function" &&
    (isRunAsTest(def) || def.signature().suspends || implementedMethod(def)?.signature().suspends);
  const seen = isDeclared ? undefined : suspensions.causesIn(def, body);
  if (!seen || bindsAsync(body.body)) return;
  const causes = seen.all();
  if (causes.length === 0) checkValueCalls(checker, seen, body);
  if (def.kind === "constant") {
    for (const { span, what } of causes)
      checker.report("suspension", span, `a constant cannot suspend, and ${what} may`, {
        help: "make it a function that declares `uses Async`",
      });
    return;
  }
  const isPublic = def.clauses[0].public;
  const refused = causes.filter(({ kind }) => kind === "declared" || (kind === "pattern" && isPublic));
  const words = ({ what }: Cause): string =>
    `${what} may suspend, and ${quoted([def.name])} does not declare \`uses Async\``;
  for (const cause of refused)
    checker.report("suspension", cause.span, `missing capability \`Async\` (\`Suspend\`): ${words(cause)}`);
  const inferred = refused.length === 0 ? causes.find(({ kind }) => kind === "pattern") : undefined;
  if (inferred) checker.report("inferredAsync", inferred.span, `${words(inferred)}, so that is inferred`);
}
