import type { Environment } from "./environment.ts";

/** Work that may be long. Whoever runs it can stop at each `yield`, to let messages in or to give up. */
export type Steps<Result> = Generator<void, Result>;

/** The most milliseconds of work, give or take a step, for which messages wait. */
const SLICE = 10;

/** Undefined if it was given up. */
export async function runSteps<Result>(
  steps: Steps<Result>,
  environment: Environment,
  isUnwanted: () => boolean,
): Promise<Readonly<{ value: Result }> | undefined> {
  for (let since = Date.now(); !isUnwanted(); ) {
    const step = steps.next();
    if (step.done) return step;
    if (Date.now() - since < SLICE) continue;
    await environment.pause();
    since = Date.now();
  }
  return undefined;
}
