/** Upstream's programs label the prelude's parameters in several ways. */

import type { Context } from "../context.ts";
import type { Given, Slot } from "./arguments.ts";

const SYNONYMS: readonly (readonly string[])[] = [
  "condition cond",
  "initial init",
  "op combine f func expr transform predicate where compare by",
  "pattern old from substring substr",
  "replacement new to with",
  "index at position",
  "value item element",
  "msg message",
].map((group) => group.split(" "));

/** The parameter that a label means, if it is none of the function's own; otherwise -1. */
export function slotBySynonym(slots: readonly Slot[], label: string): number {
  const group = SYNONYMS.find((names) => names.includes(label));
  const fits = ({ labels }: Slot): boolean => labels.some((one) => group?.includes(one));
  return slots.filter(fits).length === 1 ? slots.findIndex(fits) : -1;
}

/** Any other label counts as none. Where that may not be what was meant, the program is told. */
export function warnOfIgnoredLabels(
  cx: Context,
  slots: readonly Slot[],
  args: readonly Given[],
  positions: readonly number[],
): void {
  for (const [at, { label }] of args.entries()) {
    const { labels } = slots[positions[at]];
    if (!label || labels.length === 0 || labels.includes(label.text)) continue;
    if (slotBySynonym(slots, label.text) === positions[at]) continue;
    const isAlone = args.filter((arg) => !arg.checked).length === 1;
    if (isAlone && !(labels[0] === "index" && label.text === "value")) continue;
    cx.checker.report(
      "ignoredLabel",
      label.span,
      `there is no parameter \`${label.text}\`, so this argument is taken by its position, as \`${labels[0]}\``,
      { help: `write \`${labels[0]}:\`, if that is what it is` },
    );
  }
}
