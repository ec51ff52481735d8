/** Checks a pattern against a type, and puts it in the form that decision trees are built from. */

import { count, didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import { lookupTypePath, lookupValue, lookupVariant, visibleNames } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Referent } from "../model/recorder.ts";
import { quote } from "../model/show.ts";
import type { Expr, Local } from "../model/typed.ts";
import {
  argumentsOf,
  BYTE,
  CHAR,
  DURATION,
  ERROR,
  elementOf,
  freshVariable,
  INT,
  isType,
  listOf,
  resolved,
  SIZE,
  type Type,
  tupleOf,
} from "../model/types.ts";
import type { Part, Pattern } from "../patterns/decision.ts";
import { typeInside, visibleFields } from "./access.ts";
import { type Constructor, payloadOf, structType } from "./constructors.ts";
import { type Context, declare, fail, faulty, findBinding, newLocal, recordVariable, typeScope } from "./context.ts";
import { infer } from "./expressions.ts";
import { mismatch } from "./mismatches.ts";
import { meaningOf, variantMeaning } from "./names.ts";

type Of<Kind> = Extract<Ast.Pattern, { kind: Kind }>;

/** How the names are bound, or "pattern" in an arm, which tests a value. */
type Mode = Local["mode"] | "pattern";

export const ANY: Pattern = { kind: "any" };

/** Whether a lone name binds a variable, rather than naming a variant. */
export function isBindingName(cx: Context, { name, sigil }: Of<"name">): boolean {
  return sigil || lookupVariant(cx.module, name.text).length === 0;
}

export class PatternChecker {
  readonly locals = new Map<string, Local>();
  /** The names bound so far on the way through this alternative. */
  private bound = new Set<string>();
  isFaulty = false;

  constructor(
    private readonly cx: Context,
    private readonly mode: Mode,
  ) {}

  /** Brings the bindings into scope. */
  declareAll(): Local[] {
    return [...this.locals.values()].map((local) => declare(this.cx, local));
  }

  check(node: Ast.Pattern, expected: Type): Pattern {
    const known = this.cx.inference.settle(expected);
    if (known.kind === "error") this.isFaulty = true;
    const type = known.kind === "never" && node.kind !== "name" ? freshVariable() : known;
    switch (node.kind) {
      case "name":
        return this.name(node, type);
      case "at":
        return { kind: "bind", local: this.bind(node.name, node.sigil, type), pattern: this.check(node.pattern, type) };
      case "literal":
        return this.literal(node.value, type);
      case "range":
        return this.range(node, type);
      case "tuple": {
        const items = node.items.map(freshVariable);
        const fits = this.expect(tupleOf(items), type, node.span);
        return {
          kind: "record",
          parts: node.items.map((item, index) =>
            this.part({ kind: "element", index }, item, fits ? items[index] : ERROR),
          ),
        };
      }
      case "list":
        return this.list(node, type);
      case "rest":
        return this.fault(fail(this.cx, "pattern", node.span, "`..` stands only in a list pattern, once"));
      case "struct":
        return this.struct(node, type);
      case "variant":
        return this.variant(node.path, node.fields, type, node.span);
      case "or":
        return this.alternatives(node, type);
    }
  }

  private fault(_reported: Expr, ...inside: readonly Ast.Pattern[]): Pattern {
    this.isFaulty = true;
    for (const pattern of inside) this.check(pattern, ERROR);
    return ANY;
  }

  private expect(found: Type, type: Type, span: Span): boolean {
    const fits = this.cx.inference.unify(found, type);
    if (!fits) this.fault(mismatch(this.cx, span, type, found));
    return fits;
  }

  private part(step: Part["step"], node: Ast.Pattern, type: Type): Part {
    return { step, type, pattern: this.check(node, type) };
  }

  private bind({ text, span }: Ast.Name, sigil: boolean, type: Type): Local {
    if (this.bound.has(text))
      this.fault(
        fail(this.cx, "duplicate", span, `\`${text}\` is bound twice in this pattern`, {
          help: "to compare two parts, bind two names and add a guard",
        }),
      );
    this.bound.add(text);
    const held = typeOfVariable(this.cx, span, type);
    const local = this.locals.get(text) ?? newLocal(this.cx, text, held, span, modeOf(this.mode, sigil));
    this.expect(held, local.type, span);
    this.locals.set(text, local);
    recordVariable(this.cx, { text, span }, local);
    return local;
  }

  private name(node: Of<"name">, type: Type): Pattern {
    const { cx } = this;
    const { name, sigil, span } = node;
    if (name.text === "_") return ANY;
    cx.checker.recorder?.search(name, { among: "variants", cx, type });
    const variants = type.kind === "named" ? type.def.shape() : undefined;
    const names = variants?.kind === "sum" ? variants.variants.map((variant) => variant.name) : [];
    if (!isBindingName(cx, node) || (!sigil && names.includes(name.text)))
      return this.variant([name], undefined, type, span);
    // Where a value is tested, `$limit` is the constant of that name.
    if (
      sigil &&
      this.mode === "pattern" &&
      !findBinding(cx, name.text) &&
      lookupValue(cx.module, name.text)?.kind === "constant"
    ) {
      return this.literal({ kind: "name", span, name: name.text }, type);
    }
    const isParameter = cx.scope.params.some((param) => param.constType && param.name === name.text);
    if (sigil && this.mode === "pattern" && isParameter && !findBinding(cx, name.text))
      return this.fault(
        fail(cx, "pattern", span, `a pattern cannot test the const parameter \`${name.text}\``, {
          help: `compare in a guard: \`n if n == ${name.text}\``,
        }),
      );
    if (names.length > 0 && !sigil && /^[A-Z][a-z]/.test(name.text)) {
      return this.fault(
        fail(cx, "pattern", span, `${quote(type)} has no variant \`${name.text}\``, {
          help: didYouMean(name.text, names) ?? `its variants are ${quoted(names)}`,
        }),
      );
    }
    return { kind: "bind", local: this.bind(name, sigil, type), pattern: ANY };
  }

  private literal(node: Ast.Expression, type: Type): Pattern {
    const { cx } = this;
    const written = infer(cx, node, type);
    if (written.kind === "error" || !this.expect(written.type, type, node.span)) return this.fault(written);
    const expr = written.kind === "constant" ? cx.checker.typedBody(written.def)?.body : written;
    const computed = expr?.kind === "literal" ? expr : cx.checker.constantIn(node, typeScope(cx));
    const value = "value" in computed ? computed.value : undefined;
    return value === undefined ? this.fault(faulty(cx, node.span)) : { kind: "literal", value };
  }

  private range({ low, high, inclusive, span }: Of<"range">, type: Type): Pattern {
    const [from, to] = [low, high].map((bound) => this.literal(bound, type));
    if (from.kind !== "literal" || to.kind !== "literal") return ANY;
    if (!isType(type, INT, BYTE, CHAR, DURATION, SIZE))
      return this.fault(
        fail(this.cx, "pattern", span, `a range pattern cannot test ${quote(type)}`, {
          help: "bind a name, and compare it in a guard",
        }),
      );
    const [first, last] = [from.value, to.value].map((value) =>
      BigInt(typeof value === "string" ? (value.codePointAt(0) ?? 0) : value),
    );
    return { kind: "range", low: first, high: inclusive ? last : last - 1n };
  }

  private list({ items, span }: Of<"list">, type: Type): Pattern {
    const fresh = freshVariable();
    const element = elementOf(type) ?? (this.expect(listOf(fresh), type, span) ? fresh : ERROR);
    const at = items.findIndex((item) => item.kind === "rest");
    const after = items.length - 1 - at;
    const parts = items.flatMap((item, index): Part[] => {
      if (item.kind === "rest" && index === at)
        return item.binding
          ? [this.part({ kind: "slice", start: at, dropped: after }, item.binding, listOf(element))]
          : [];
      return [
        this.part(
          at >= 0 && index > at ? { kind: "fromEnd", index: items.length - index } : { kind: "element", index },
          item,
          element,
        ),
      ];
    });
    return { kind: "list", length: items.length - (at < 0 ? 0 : 1), orMore: at >= 0, parts };
  }

  private struct({ path, fields, span }: Of<"struct">, expected: Type): Pattern {
    const { cx } = this;
    const inside = fields.map((field) => field.pattern);
    const isVariant =
      path &&
      path[0].text !== "Self" &&
      !lookupTypePath(cx.module, path) &&
      (path.length > 1 || lookupVariant(cx.module, path[0].text).length > 0);
    if (isVariant) return this.variant(path, fields, expected, span);
    if (path && !this.expect(structType(cx, { kind: "named", span, path, args: [] }), expected, span))
      return this.fault(faulty(cx, span), ...inside);
    const type = resolved(expected);
    if (type.kind !== "named" || type.def.shape().kind !== "struct") {
      const problem =
        type.kind === "variable"
          ? "the struct's type is not known here"
          : `type mismatch: ${quote(type)} is not a struct`;
      return this.fault(type.kind === "error" ? faulty(cx, span) : fail(cx, "pattern", span, problem), ...inside);
    }
    const declared = visibleFields(cx, type).map((field) => ({
      ...field,
      type: typeInside(cx, type, field.type, span),
    }));
    return { kind: "record", parts: this.fields(declared, fields, quote(type), { kind: "field", owner: type }) };
  }

  private fields(
    declared: readonly { name: string; type: Type }[],
    written: readonly Ast.FieldPattern[],
    owner: string,
    referent: Extract<Referent, { kind: "field" }>,
  ): Part[] {
    const seen = new Set<unknown>();
    return written.flatMap(({ name, pattern }, at) => {
      const field = name ? declared.find((one) => one.name === name.text) : declared[at];
      const span = name?.span ?? pattern.span;
      const { recorder } = this.cx.checker;
      if (name && !referent.variant) recorder?.search(name, { among: "fields", cx: this.cx, type: referent.owner });
      if (name && field) recorder?.name(name, referent);
      if (!field)
        this.fault(
          fail(this.cx, "pattern", span, `no such field: ${owner} has no field \`${name?.text}\``, {
            help: didYouMean(
              name?.text ?? "",
              declared.map((one) => one.name),
            ),
          }),
          pattern,
        );
      else if (seen.has(field))
        this.fault(fail(this.cx, "pattern", span, `the field \`${field.name}\` is matched twice`), pattern);
      else return seen.add(field) && [this.part({ kind: "field", name: field.name }, pattern, field.type)];
      return [];
    });
  }

  private constructorOf(path: Ast.Path, type: Type, span: Span): Constructor | undefined {
    const { cx } = this;
    const [first, ...rest] = path;
    const owners = rest.length === 0 ? [...lookupVariant(cx.module, first.text)] : [];
    // The subject's type says which variants there are, even if they were not imported.
    const shape = type.kind === "named" && rest.length === 0 ? type.def.shape() : undefined;
    const variant = shape?.kind === "sum" ? shape.variants.find(({ name }) => name === first.text) : undefined;
    if (variant && type.kind === "named") return { kind: "constructor", type, variant };
    if (owners.length > 0) return variantMeaning(cx, owners, first, type);
    if (rest.length > 0 || first.text === "Self" || lookupTypePath(cx.module, path)) {
      const node = rest.reduce((object: Ast.Expression, name) => ({ kind: "member", span, object, name }) as const, {
        kind: "name",
        span: first.span,
        name: first.text,
      });
      const meaning = meaningOf(cx, node, type);
      if (meaning?.kind === "constructor") return meaning;
      if (meaning?.kind === "value" && meaning.expr.kind === "error") return undefined;
    }
    const known = shape?.kind === "sum" ? shape.variants.map(({ name }) => name) : visibleNames(cx.module, "variants");
    fail(cx, "pattern", span, `unknown variant \`${path.map(({ text }) => text).join(".")}\``, {
      help: didYouMean(first.text, known),
    });
    return undefined;
  }

  private variant(path: Ast.Path, written: readonly Ast.FieldPattern[] | undefined, type: Type, span: Span): Pattern {
    const { cx } = this;
    const inside = (written ?? []).map((field) => field.pattern);
    const target = this.constructorOf(path, type, span);
    if (target) cx.checker.recorder?.name(path[path.length - 1], target);
    if (!target || !this.expect(target.type, type, span)) return this.fault(faulty(cx, span), ...inside);
    const declared = payloadOf(cx, target, span);
    const title = `\`${path.at(-1)?.text}\``;
    if (inside.length !== declared.length && !(written?.length && written.every((field) => field.name))) {
      const help =
        declared.length > 0
          ? `write \`${path.at(-1)?.text}(${declared.map(() => "_").join(", ")})\``
          : "remove the brackets";
      return this.fault(
        fail(
          cx,
          "pattern",
          span,
          `${title} has ${count(declared.length, "field")}, but this pattern has ${inside.length}`,
          { help },
        ),
        ...inside,
      );
    }
    if (!target.variant) return { kind: "record", parts: [this.part({ kind: "inner" }, inside[0], declared[0].type)] };
    const { variant } = target;
    const parts = this.fields(declared, written ?? [], title, { kind: "field", owner: target.type, variant });
    return { kind: "variant", variant, parts };
  }

  private alternatives({ alternatives: nodes }: Of<"or">, type: Type): Pattern {
    const before = this.bound;
    const sets: Set<string>[] = [];
    const alternatives = nodes.map((node) => {
      this.bound = new Set(before);
      const checked = this.check(node, type);
      sets.push(this.bound);
      return checked;
    });
    this.bound = new Set(sets.flatMap((set) => [...set]));
    const at = sets.findIndex((set) => set.size < this.bound.size);
    const missing = at < 0 ? [] : [...this.bound].filter((name) => !sets[at].has(name));
    if (at >= 0)
      this.fault(
        fail(this.cx, "pattern", nodes[at].span, `${quoted(missing)} is not bound in all alternatives`, {
          help: "every side of `|` binds the same names",
        }),
      );
    return { kind: "or", alternatives };
  }
}

/** That of its first value, unless it is an iterator that is later assigned one that runs only forwards. */
function typeOfVariable({ checker, body }: Context, declared: Span, type: Type): Type {
  const item = body.forwardOnly.has(declared) ? argumentsOf(type, checker.preludeTypeDef("Iter"))?.[0] : undefined;
  return item ? checker.preludeType("Iter", item, checker.preludeType("ForwardOnly")) : type;
}

/** What `let` or an arm binds can be assigned, unless it has a `$`. */
function modeOf(mode: Mode, hasSigil: boolean): Local["mode"] {
  return mode === "mutable" || mode === "pattern" ? (hasSigil ? "immutable" : "mutable") : mode;
}

export function wildcard(span: Span): Ast.Pattern {
  return { kind: "name", span, name: { text: "_", span }, sigil: false };
}
