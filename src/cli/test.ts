import { diagnostic, isError } from "../diagnostics/index.ts";
import { Coverage, findSources, runTests, showFrames, type TestResult, UsageError } from "../project/index.ts";
import { COMPILE_OPTIONS, type Command, configurationOf, pathsOf } from "./command.ts";
import { displayPath, printable, printDiagnostics } from "./terminal.ts";

export const DEFAULT_SECONDS = 10;
const WORDS = { passed: "ok  ", failed: "FAIL", skipped: "skip" };

export function describe({ status, file, name, message, frames = [] }: TestResult): string {
  const details = status === "passed" || !message ? [] : [...message.split("\n"), ...showFrames(frames, displayPath)];
  return printable([`${WORDS[status]} ${displayPath(file)}: ${name}`, ...details].join("\n    "));
}

export const test: Command = {
  name: "test",
  operands: "PATH...",
  summary: "Run the tests in these files and folders",
  options: {
    filter: { value: "TEXT", summary: "run only the tests whose names contain it" },
    exact: { summary: "with --filter, run only the tests of just that name" },
    timeout: { value: "SECONDS", summary: `the time limit of each test (default: ${DEFAULT_SECONDS})` },
    coverage: { summary: "fail if a function has no test that names it" },
    verbose: { summary: "list the tests that pass or are skipped, too" },
    ...COMPILE_OPTIONS,
  },
  async perform(call) {
    const seconds = Number(call.text("timeout") ?? DEFAULT_SECONDS);
    if (!(seconds > 0 && seconds <= 1e6))
      throw new UsageError("`--timeout` takes a number of seconds, from above 0 to 1000000");
    const options = {
      configuration: configurationOf(call),
      optimize: !call.flag("no-optimize"),
      filter: call.text("filter"),
      exact: call.flag("exact"),
      seconds,
    };
    const counts = { passed: 0, failed: 0, skipped: 0 };
    const coverage = new Coverage();
    const shown = new Set<string>();
    let hasErrors = false;
    await runTests(findSources(pathsOf(call, "test")), options, {
      compiled(analysis, unexpected) {
        coverage.add(analysis);
        hasErrors ||= unexpected.some(isError);
        // Many test files may import one faulty module.
        printDiagnostics(
          unexpected.filter(
            ({ span, message }) => shown.size < shown.add(`${span.file.path}:${span.start}:${message}`).size,
          ),
        );
      },
      finished(result) {
        counts[result.status]++;
        if (result.status === "failed" || call.flag("verbose")) console.log(describe(result));
      },
    });
    const untested = call.flag("coverage") ? coverage.untested() : [];
    printDiagnostics(
      untested.map(({ name, span }) =>
        diagnostic("untested", span, `\`${name}\` has no test`, {
          help: `write \`@test_${name} tests @${name} () -> void = ...\``,
        }),
      ),
    );
    console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
    return counts.failed > 0 || hasErrors || untested.length > 0 ? 1 : 0;
  },
};
