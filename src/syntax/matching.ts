import { createMatcher, type MatchResult } from "#matcher";
import { isStackOverflow, type SourceFile } from "../diagnostics/index.ts";
import { CONVENTIONS } from "./actions.ts";

export type { MatchResult };

const match = createMatcher(CONVENTIONS.actions);

/** Undefined when the nesting exhausts the stack. `text` may differ from the file's where no node will lie. */
export function matchAt(
  file: SourceFile,
  rule: "Item" | "Member",
  at: number,
  vetoes?: readonly number[],
  text = file.text,
): MatchResult | undefined {
  try {
    return match(text, rule, at, (start, end) => ({ file, start, end }), vetoes);
  } catch (error) {
    if (isStackOverflow(error)) return undefined;
    throw error;
  }
}
