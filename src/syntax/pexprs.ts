/** A typed view of Ohm's parsing expressions, whose own declarations leave their fields out. */
import { type Grammar, type PExpr, pexprs } from "ohm-js";

export type Expr =
  | { readonly kind: "terminal"; readonly text: string }
  | { readonly kind: "range"; readonly from: number; readonly to: number }
  | { readonly kind: "any" | "end" }
  | { readonly kind: "parameter"; readonly index: number }
  | { readonly kind: "apply"; readonly name: string; readonly args: readonly Expr[] }
  | { readonly kind: "choice" | "sequence"; readonly items: readonly Expr[] }
  | { readonly kind: "repeat"; readonly expr: Expr; readonly min: number; readonly max: number }
  | { readonly kind: "not" | "lookahead" | "lexical"; readonly expr: Expr };

interface Fields {
  readonly obj: string;
  readonly from: string;
  readonly to: string;
  readonly index: number;
  readonly ruleName: string;
  readonly args: readonly PExpr[];
  readonly terms: readonly PExpr[];
  readonly factors: readonly PExpr[];
  readonly expr: PExpr;
  readonly minNumMatches: number;
  readonly maxNumMatches: number;
}

/** The grammar's rules and those it inherits, less the built-ins that need Unicode tables. */
export function readRules(grammar: Grammar): Map<string, Expr> {
  const rules = new Map<string, Expr>();
  for (const name in grammar.rules) {
    const { body } = grammar.rules[name];
    const needsTables = body instanceof pexprs.UnicodeChar || body instanceof pexprs.CaseInsensitiveTerminal;
    if (!needsTables) rules.set(name, read(body));
  }
  return rules;
}

function read(expr: PExpr): Expr {
  const fields = expr as unknown as Fields;
  const is = (type: typeof PExpr): boolean => expr instanceof type;
  if (expr === pexprs.any) return { kind: "any" };
  if (expr === pexprs.end) return { kind: "end" };
  if (is(pexprs.Terminal)) return { kind: "terminal", text: fields.obj };
  if (is(pexprs.Range)) return { kind: "range", from: fields.from.charCodeAt(0), to: fields.to.charCodeAt(0) };
  if (is(pexprs.Param)) return { kind: "parameter", index: fields.index };
  if (is(pexprs.Apply)) return { kind: "apply", name: fields.ruleName, args: fields.args.map(read) };
  if (is(pexprs.Alt)) return { kind: "choice", items: fields.terms.map(read) };
  if (is(pexprs.Seq)) return { kind: "sequence", items: fields.factors.map(read) };
  if (is(pexprs.Not)) return { kind: "not", expr: read(fields.expr) };
  if (is(pexprs.Lookahead)) return { kind: "lookahead", expr: read(fields.expr) };
  if (is(pexprs.Lex)) return { kind: "lexical", expr: read(fields.expr) };
  if (is(pexprs.Iter)) {
    return { kind: "repeat", expr: read(fields.expr), min: fields.minNumMatches, max: fields.maxNumMatches };
  }
  throw new Error(`the matcher generator does not support ${expr.toString()}`);
}

export function substitute(expr: Expr, args: readonly Expr[]): Expr {
  if (expr.kind === "parameter") return args[expr.index];
  if ("args" in expr) return { ...expr, args: expr.args.map((arg) => substitute(arg, args)) };
  if ("items" in expr) return { ...expr, items: expr.items.map((item) => substitute(item, args)) };
  return "expr" in expr ? { ...expr, expr: substitute(expr.expr, args) } : expr;
}
