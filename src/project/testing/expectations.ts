/** What `#skip`, `#fail` and `#compile_fail` ask of a test. */
import { type Analysis, extentOf } from "../../compile/index.ts";
import { type Diagnostic, isError, locate, spanContains } from "../../diagnostics/index.ts";
import { attributeText, findAttribute } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";

/** Undefined unless the test is skipped. `#skip(backend: ...)` names another compiler's back end, so it skips nothing here. */
export function skipReason(test: Ast.FunctionDeclaration): string | undefined {
  const skip = test.attributes.find(
    (attribute) => attribute.name === "skip" && attributeText(attribute, "backend") === undefined,
  );
  return skip && (attributeText(skip) ?? attributeText(skip, "reason") ?? "");
}

/** Turns a failure that `#fail` expects into a pass, and a pass into a failure. */
export function withExpectedFailure(test: Ast.FunctionDeclaration, failure: string | undefined): string | undefined {
  const attribute = findAttribute(test, "fail");
  if (!attribute) return failure;
  const wanted = attributeText(attribute) ?? attributeText(attribute, "message") ?? "";
  if (failure === undefined) return `expected the test to fail with ${JSON.stringify(wanted)}, but it passed`;
  return failure.includes(wanted)
    ? undefined
    : `expected the test to fail with ${JSON.stringify(wanted)}, but it failed with: ${failure}`;
}

/** The codes that the later specification gives to faults for which ori2js prints another. A test may ask for either. */
const SPECIFIED_CODES: Readonly<Record<string, readonly string[] | undefined>> = {
  E0800: ["E2024"],
  E0801: ["E2024"],
  E0802: ["E2024"],
  E0861: ["E0873"],
  E1002: ["E0992"],
  E2001: ["E0811", "E0860", "E0872"],
  E2009: ["E0812"],
  E2010: ["E2021"],
  E2013: ["E1202", "E1203"],
  E2014: ["E1200"],
  E2033: ["E2029"],
  E2034: ["E0971"],
  E2040: ["E2036"],
};

function satisfies(found: Diagnostic, { args }: Ast.Attribute): boolean {
  const located = locate(found);
  return args.every(({ label, value }) => {
    const key = label?.text ?? "message";
    if (value.kind === "string") {
      const hasCode = found.code === value.value || SPECIFIED_CODES[found.code]?.includes(value.value) === true;
      return hasCode || (key !== "code" && `${found.message}\n${found.help}`.includes(value.value));
    }
    return value.kind === "int" && (key === "line" || key === "column") && BigInt(located[key]) === value.value;
  });
}

export interface Verdict {
  readonly failure?: string;
  /** The file's errors outside the test that it expected, which are then no fault. */
  readonly claimed: readonly Diagnostic[];
}

/** Ori's reference compiler finds some faults only as a test runs, so `#fail("text")` may name a compile error of the test's own. */
export function judgeEarlyFailure(test: Ast.FunctionDeclaration, { diagnostics }: Analysis): Verdict | undefined {
  const wanted = attributeText(findAttribute(test, "fail"));
  const own = wanted ? diagnostics.filter((one) => isError(one) && spanContains(test.span, one.span)) : [];
  return wanted && own.length === 1 && own[0].message.includes(wanted)
    ? { failure: own[0].message, claimed: own }
    : undefined;
}

/** A test with no errors of its own is matched against the whole file's, so that it can speak of a declaration. */
export function judgeCompileFail(test: Ast.FunctionDeclaration, { diagnostics, excused }: Analysis): Verdict {
  const counts = (one: Diagnostic): boolean => isError(one) || one.code === "W3003";
  const own = excused.filter((one) => counts(one) && spanContains(extentOf(test), one.span));
  const pool = own.length > 0 ? own : diagnostics.filter((one) => counts(one) && one.span.file === test.span.file);
  if (pool.length === 0) return { failure: "expected compilation to fail, but it succeeded", claimed: [] };
  const claimed: Diagnostic[] = [];
  for (const attribute of test.attributes.filter(({ name }) => name === "compile_fail")) {
    const found = pool.find((one) => !claimed.includes(one) && satisfies(one, attribute));
    const wanted =
      attributeText(attribute) ?? attributeText(attribute, "message") ?? attributeText(attribute, "code") ?? "";
    if (!found)
      return {
        failure: `expected a compile error with ${JSON.stringify(wanted)}, but got: ${pool.map(({ code, message }) => `[${code}] ${message}`).join("; ")}`,
        claimed: [],
      };
    claimed.push(found);
  }
  return { claimed: pool.filter((one) => claimed.some(({ code }) => code === one.code)) };
}
