/**
 * How both matchers turn a match into a value.
 *
 * - An action is called with the rule's span and its children's values, bottom-up. Terminals and
 *   silent rules are left out. `x*` gives an array; `x?` gives the value or `undefined`.
 * - A rule with no action gives its only value, or `true` if it has none.
 * - A lexical rule with no action gives its text, unless it only chooses between rules that have values.
 *
 * Actions also run on attempts that are later abandoned, so they have no side effects.
 */
import type { Span } from "../diagnostics/index.ts";
import type { Expr } from "./pexprs.ts";

export type Actions = Readonly<Record<string, (span: Span, ...children: never[]) => unknown>>;

export interface Conventions {
  readonly actions: Actions;
  readonly silent: readonly string[];
  /** Rules that several alternatives in a row start with, so that a matcher gains by keeping their last result. */
  readonly repeated: readonly string[];
}

export function isSyntactic(rule: string): boolean {
  return rule[0] !== rule[0].toLowerCase();
}

export function yieldsText(rule: string, rules: ReadonlyMap<string, Expr>, conventions: Conventions): boolean {
  if (isSyntactic(rule) || rule in conventions.actions || rule === "applySyntactic") return false;
  const body = rules.get(rule);
  const hasValue = (item: Expr): boolean => item.kind === "apply" && !yieldsText(item.name, rules, conventions);
  return !(body?.kind === "choice" && body.items.every(hasValue));
}
