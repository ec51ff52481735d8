import { isError } from "../diagnostics/index.ts";
import {
  type Documented,
  exampleFiles,
  findDocumented,
  referenceOf,
  runTests,
  UsageError,
  writeReference,
} from "../project/index.ts";
import type { Configuration } from "../resolve/index.ts";
import { CONDITION_OPTIONS, type Command, configurationOf, pathsOf } from "./command.ts";
import { printDiagnostics } from "./terminal.ts";
import { DEFAULT_SECONDS, describe } from "./test.ts";

async function testExamples(documented: readonly Documented[], configuration: Configuration): Promise<number> {
  const files = documented.flatMap(exampleFiles);
  const texts = new Map(files.map(({ path, text }) => [path, text]));
  const counts = { passed: 0, failed: 0, skipped: 0 };
  for (const filter of new Set(files.map((file) => file.filter))) {
    const paths = files.filter((file) => file.filter === filter).map(({ path }) => path);
    await runTests(
      paths,
      { configuration, optimize: true, seconds: DEFAULT_SECONDS, texts, filter },
      {
        compiled: (_, unexpected) => printDiagnostics(unexpected.filter(isError)),
        finished(result) {
          counts[result.status]++;
          if (result.status === "failed") console.log(describe({ ...result, frames: [] }));
        },
      },
    );
  }
  console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
  return counts.failed > 0 ? 1 : 0;
}

export const doc: Command = {
  name: "doc",
  operands: "PATH...",
  summary: "Make a reference from doc comments; a PATH may be std or std.NAME",
  options: {
    "out-dir": { value: "DIR", summary: "write a page of Markdown for each module, instead of printing them" },
    test: { summary: "run the comments' examples instead" },
    ...CONDITION_OPTIONS,
  },
  perform(call) {
    const outDir = call.text("out-dir");
    if (call.flag("test") && outDir !== undefined)
      throw new UsageError("`--test` writes nothing, so it takes no `--out-dir`");
    const configuration = configurationOf(call);
    const { documented, diagnostics } = findDocumented(pathsOf(call, "doc"), configuration);
    printDiagnostics(diagnostics.filter(isError));
    if (diagnostics.some(isError)) return 1;
    if (call.flag("test")) return testExamples(documented, configuration);
    if (documented.length === 0) throw new UsageError("there is nothing to document: these modules have no `pub` item");
    if (outDir) writeReference(documented, outDir);
    else console.log(documented.map(referenceOf).join("\n").trimEnd());
    return 0;
  },
};
