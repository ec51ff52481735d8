// Compiling and running a case, and saying what went wrong with it.
import { inspect, isDeepStrictEqual } from "node:util";
import { createContext, Script } from "node:vm";
import fc from "fast-check";
import { toJavaScript } from "./values.js";

/** While a case shrinks, only a fault of the same `kind` counts: a smaller case is often wrong in some other way. */
export class Fault extends Error {
  constructor(kind, details) {
    super(`${kind}\n${details}`);
    this.kind = kind;
  }
}

const CALL = new Script("action()");
const context = createContext({});

/** Stops an endless loop, which nothing else in this thread could. */
export function bounded(action) {
  context.action = action;
  return CALL.runInContext(context, { timeout: 30_000 });
}

export function listing(sources) {
  const files = Object.entries(typeof sources === "string" ? { "main.ori": sources } : sources);
  return files.map(([name, text]) => `//// ${name}\n${text}`).join("");
}

const shown = (value) => inspect(value, { depth: null, breakLength: 120 });

/** `outcome` is `{ printed, value }` or `{ printed, panic }`. The arguments must come back unchanged. */
export async function expectCall(run, { args, outcome, text }, how) {
  const given = args.map(toJavaScript);
  const actual = { printed: [] };
  const { log } = console;
  console.log = (line) => actual.printed.push(line);
  try {
    actual.value = await run(...given);
  } catch (error) {
    if (error?.name !== "Panic") throw new Fault(`${how} throws ${error?.name}`, `${text}\n${error?.stack}`);
    actual.panic = error.message;
  } finally {
    console.log = log;
  }
  if (!isDeepStrictEqual(actual, outcome))
    throw new Fault(`${how} gives a wrong result`, `${text}\nexpected ${shown(outcome)}\n  actual ${shown(actual)}`);
  if (!isDeepStrictEqual(given, args.map(toJavaScript)))
    throw new Fault(`${how} changes its arguments`, `${text}\nthey became ${shown(given)}`);
}

const LONGEST_SHRINK = 120_000;

/** Gives the number of cases tried, and the report on a shrunk fault if there is one of a kind not yet `known`. */
export async function search({ cases, check, describe }, { seed, runs, known = new Set() }) {
  let first;
  let last;
  let deadline = Infinity;
  const property = fc.asyncProperty(cases, async (value) => {
    if (performance.now() > deadline) return true;
    try {
      await check(value);
    } catch (error) {
      const kind = error.kind ?? String(error).replace(/\d+/g, "").slice(0, 60);
      if (known.has(kind)) return true;
      first ??= kind;
      deadline = Math.min(deadline, performance.now() + LONGEST_SHRINK);
      if (kind !== first) return true;
      last = `${error instanceof Fault ? error.message : error.stack}\n\n${describe(value)}`;
      return false;
    }
    return true;
  });
  const { numRuns } = await fc.check(property, { seed, numRuns: runs });
  return { tried: numRuns, kind: first, report: last };
}
