/**
 * Writes a recursive-descent matcher, as JavaScript source, from an Ohm grammar. It runs at build time
 * and knows nothing of Ori. The matcher follows Ohm's rules for skipping spaces, and calls the semantic
 * actions under the conventions in `conventions.ts`, or else builds the concrete tree.
 */
import type { Grammar } from "ohm-js";
import { type Conventions, isSyntactic, yieldsText } from "./conventions.ts";
import { type Expr, readRules, substitute } from "./pexprs.ts";

export interface GeneratorOptions extends Conventions {
  /** Rules that callers may start from. */
  readonly entries: readonly string[];
  /** Rules tried more than once at one position. Remembering them keeps matching linear. */
  readonly memoised: readonly string[];
  /** A rule that only guesses. The matcher says where it matched, and can be told where it must not. */
  readonly guess: string;
  /** Builds a node for each syntactic rule and a leaf for each token, and calls no actions. */
  readonly concrete?: boolean;
}

interface Mode {
  readonly skipsSpaces: boolean;
  /** False under `~` and inside a token, where only the position matters. */
  readonly builds: boolean;
  /** The position is known to be past any spaces, so the first token need not look for them. */
  readonly isPastSpaces?: boolean;
}

/** JavaScript statements that match, and the expressions that then hold the values. */
interface Code {
  readonly text: string;
  readonly values: readonly { readonly code: string; readonly silent: boolean }[];
}

type Application = Extract<Expr, { kind: "apply" }>;

/** The character codes below this have a slot each in a first set; all others share the last slot. */
const ASCII = 128;

function needsSkip(mode: Mode): boolean {
  return mode.skipsSpaces && !mode.isPastSpaces;
}

function startsWithToken(expr: Expr): boolean {
  if (expr.kind === "choice") return expr.items.every(startsWithToken);
  if (expr.kind === "sequence") return expr.items.length > 0 && startsWithToken(expr.items[0]);
  return !("expr" in expr);
}

/**
 * The nodes so far are on one stack. Backtracking does not clear it: what an abandoned attempt left there ends
 * past the position, and is dropped when the position is next used.
 */
const CONCRETE_HELPERS = `const nodes = [], NONE = [];
function height(at) {
  while (nodes.length > 0 && nodes[nodes.length - 1].end > at) nodes.pop();
  return nodes.length;
}
function add(node) {
  if (node.end > node.start) { height(node.start); nodes.push(node); }
}
function leaf(rule, start, mark) {
  return { rule, start, end: pos, text: input.slice(start, pos), children: height(pos) > mark ? nodes.splice(mark) : NONE };
}
function branch(rule, mark) {
  height(pos);
  const children = nodes.splice(mark);
  return { rule, start: children[0]?.start ?? pos, end: children.at(-1)?.end ?? pos, text: undefined, children };
}`;

export function generateMatcher(grammar: Grammar, options: GeneratorOptions): string {
  return new Generator(readRules(grammar), options).source();
}

class Generator {
  private readonly functions: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly tables = new Map<string, string>();
  private readonly firstSets = new Map<string, ReadonlySet<number> | undefined>();
  private readonly lasts: string[] = [];
  private nextId = 0;

  constructor(
    private readonly rules: ReadonlyMap<string, Expr>,
    private readonly options: GeneratorOptions,
  ) {}

  source(): string {
    const entry = (name: string): string => this.rule({ kind: "apply", name, args: [] }, true);
    const entries = this.options.entries.map((name) => `${name}: ${entry(name)}`);
    const spaces = this.rule({ kind: "apply", name: "spaces", args: [] }, false);
    const memos = this.options.memoised.map((name) => `memo_${name}`);
    const space = this.mayStart({ kind: "apply", name: "space", args: [] }, "input.charCodeAt(pos)");
    const tables = [...this.tables].map(
      ([bits, name]) => `const ${name} = /* @__PURE__ */ Uint8Array.from("${bits}", Number);`,
    );
    return `${tables.join("\n")}
export function createMatcher(actions) {
let input = "", spanOf, vetoes, guesses, pos = 0, farthest = 0, skippedFrom = -1, skippedTo = 0;
${memos.map((memo) => `const ${memo} = new Map();`).join("\n")}
${this.lasts.map((id) => `let ${id}_start, ${id}_end, ${id}_value;`).join("\n")}
${this.options.concrete ? CONCRETE_HELPERS : ""}
function skip() {
  if (pos === skippedFrom) pos = skippedTo;
  else if (${space}) { skippedFrom = pos; ${spaces}(); skippedTo = pos; }
  if (pos > farthest) farthest = pos;
  return input.charCodeAt(pos);
}
${this.functions.join("\n")}
const entries = { ${entries.join(", ")} };
return (text, rule, start, makeSpan, vetoed = []) => {
  input = text; spanOf = makeSpan; vetoes = vetoed; guesses = []; pos = farthest = start; skippedFrom = -1;
  ${this.lasts.map((id) => `${id}_start = -1;`).join(" ")}
  try {
    skip();
    const begin = pos, value = entries[rule]();
    return { value, start: begin, end: pos, farthest, guesses };
  } finally { ${memos.map((memo) => `${memo}.clear();`).join(" ")} ${this.options.concrete ? "nodes.length = 0;" : ""} }
};
}`;
  }

  private body({ name, args }: Application): Expr {
    const body = this.rules.get(name);
    if (!body) throw new Error(`the grammar has no rule ${name}`);
    return substitute(body, args);
  }

  /** Returns the name of a function that gives the rule's value, or `undefined` when it does not match. */
  private rule(application: Application, wantsValue: boolean): string {
    const { name } = application;
    const builds = wantsValue || isSyntactic(name);
    const key = JSON.stringify([application, builds]);
    const known = this.names.get(key);
    if (known) return known;
    const id = `${name}_${this.nextId++}`;
    this.names.set(key, id);

    const { concrete, guess } = this.options;
    const isToken = !builds || (concrete ? !isSyntactic(name) : yieldsText(name, this.rules, this.options));
    const mode = { skipsSpaces: isSyntactic(name), isPastSpaces: isSyntactic(name), builds: !isToken };
    const code = this.expr(this.body(application), mode, "return;");
    const body = name === guess ? `if (vetoes.includes(start)) return;\n${code.text}guesses.push(start);\n` : code.text;
    const head = `const start = pos${concrete && builds ? ", mark = height(pos)" : ""};`;
    const match = `${head}\n${body}return ${builds ? this.result(name, code, isToken) : "true"};`;
    if (this.options.repeated.includes(name)) {
      this.lasts.push(id);
      this.functions.push(`function ${id}_match() {\n${match}\n}
function ${id}() {
const start = pos;
if (start === ${id}_start) pos = ${id}_end;
else { ${id}_value = ${id}_match(); ${id}_start = start; ${id}_end = pos; }
return ${id}_value;
}`);
      return id;
    }
    if (!this.options.memoised.includes(name)) {
      this.functions.push(`function ${id}() {\n${match}\n}`);
      return id;
    }
    this.functions.push(`function ${id}_match() {\n${match}\n}
function ${id}() {
const start = pos, known = memo_${name}.get(start);
if (known !== undefined) { pos = known.end; return known.value; }
const value = ${id}_match();
memo_${name}.set(start, { value, end: pos });
return value;
}`);
    return id;
  }

  private result(name: string, code: Code, isToken: boolean): string {
    if (this.options.concrete) return isToken ? `leaf("${name}", start, mark)` : `branch("${name}", mark)`;
    if (isToken) return "input.slice(start, pos)";
    const values = code.values.filter((value) => !value.silent).map((value) => value.code);
    if (name in this.options.actions) return `actions.${name}(${["spanOf(start, pos)", ...values].join(", ")})`;
    if (values.length > 1) throw new Error(`the rule ${name} has several values and needs an action`);
    return values[0] ?? "true";
  }

  private expr(expr: Expr, mode: Mode, fail: string): Code {
    const skip = needsSkip(mode) ? "skip(); " : "";
    const terminal = (text: string, code: string): Code => ({
      text: `${skip}${text}\n`,
      values: mode.builds ? [{ code, silent: true }] : [],
    });
    switch (expr.kind) {
      case "terminal": {
        const text = JSON.stringify(expr.text);
        const differs = [...expr.text].map(
          (c, at) => `input.charCodeAt(pos${at ? ` + ${at}` : ""}) !== ${c.charCodeAt(0)}`,
        );
        const { length } = expr.text;
        const leaf = `add({ rule: "", start: pos - ${length}, end: pos, text: ${text}, children: NONE });`;
        const keep = this.options.concrete && mode.builds ? leaf : "";
        return terminal(`if (${differs.join(" || ")}) ${fail} pos += ${length};${keep}`, text);
      }
      case "range": {
        const test = `input.charCodeAt(pos) >= ${expr.from} && input.charCodeAt(pos) <= ${expr.to}`;
        return terminal(`if (!(${test})) ${fail} pos++;`, "true");
      }
      case "any":
        return terminal(`if (pos >= input.length) ${fail} pos += input.codePointAt(pos) > 65535 ? 2 : 1;`, "true");
      case "end":
        return terminal(`if (pos < input.length) ${fail}`, '""');
      case "apply":
        return this.apply(expr, mode, fail);
      case "lexical":
        return this.expr(expr.expr, { ...mode, skipsSpaces: false }, fail);
      case "sequence": {
        let current = mode;
        const parts = expr.items.map((item) => {
          const part = this.expr(item, current, fail);
          if (item.kind !== "not" && item.kind !== "lookahead") current = { ...mode, isPastSpaces: false };
          return part;
        });
        return { text: parts.map((part) => part.text).join(""), values: parts.flatMap((part) => part.values) };
      }
      case "lookahead": {
        const saved = `at${this.nextId++}`;
        const inner = this.expr(expr.expr, mode, fail);
        return { text: `const ${saved} = pos;\n${inner.text}pos = ${saved};\n`, values: inner.values };
      }
      case "not": {
        const id = this.nextId++;
        const inner = this.expr(expr.expr, { ...mode, builds: false }, `break not${id};`);
        return { text: `const at${id} = pos;\nnot${id}: {\n${inner.text}${fail}\n}\npos = at${id};\n`, values: [] };
      }
      case "choice":
        return this.choice(expr.items, mode, fail);
      case "repeat":
        return this.repeat(expr, mode, fail);
      case "parameter":
        throw new Error("a rule parameter was not substituted");
    }
  }

  private apply(application: Application, mode: Mode, fail: string): Code {
    if (application.name === "applySyntactic") {
      const inner = this.expr(application.args[0], { ...mode, skipsSpaces: true }, fail);
      return { text: `${inner.text}skip();\n`, values: inner.values };
    }
    const skip = needsSkip(mode) ? "skip(); " : "";
    const single = mode.builds ? undefined : this.characterClass(application);
    if (single)
      return { text: `${skip}if (${this.table(single)}[input.charCodeAt(pos)] !== 1) ${fail} pos++;\n`, values: [] };
    const silent = this.options.silent.includes(application.name);
    const id = `v${this.nextId++}`;
    const keep = this.options.concrete && (mode.builds || isSyntactic(application.name)) ? ` add(${id});` : "";
    return {
      text: `${skip}const ${id} = ${this.rule(application, mode.builds)}(); if (${id} === undefined) ${fail}${keep}\n`,
      values: mode.builds ? [{ code: id, silent }] : [],
    };
  }

  private choice(items: readonly Expr[], mode: Mode, fail: string): Code {
    const id = this.nextId++;
    let values: Code["values"] = [];
    const { next, start, inner } = this.lookAhead({ kind: "choice", items }, mode, id);
    const branches = items.map((item, index) => {
      const label = `alt${id}_${index}`;
      const branch = this.expr(item, inner, `break ${label};`);
      if (index > 0 && branch.values.some((value, at) => value.silent !== values[at].silent)) {
        throw new Error("a choice mixes terminals with values");
      }
      values = branch.values.map((value, at) => ({ code: `c${id}_${at}`, silent: value.silent }));
      const stores = branch.values.map((value, at) => `c${id}_${at} = ${value.code}; `).join("");
      return `${label}: if (${this.mayStart(item, `next${id}`)}) {\npos = start${id};\n${branch.text}${stores}break choice${id};\n}\n`;
    });
    const declared = values.map((value) => `let ${value.code}; `).join("");
    const head = `${declared}const at${id} = pos, next${id} = ${next}, start${id} = ${start};`;
    return { text: `${head}\nchoice${id}: {\n${branches.join("")}${fail}\n}\n`, values };
  }

  private repeat({ expr, min, max }: Extract<Expr, { kind: "repeat" }>, mode: Mode, fail: string): Code {
    const id = this.nextId++;
    const ahead = this.lookAhead(expr, max === 1 ? mode : { ...mode, isPastSpaces: false }, id);
    const inner = this.expr(expr, ahead.inner, `break repeat${id};`);
    const values = inner.values.map((_, at) => ({ code: `r${id}_${at}`, silent: false }));
    const declared = values.map((value) => `let ${value.code}${max === 1 ? "" : " = []"}; `).join("");
    const stores = inner.values.map(
      (value, at) => `r${id}_${at}${max === 1 ? ` = ${value.code}` : `.push(${value.code})`}; `,
    );
    const head = `${declared}const from${id} = pos; let at${id} = pos, next${id};`;
    const test = `next${id} = ${ahead.next}, ${this.mayStart(expr, `next${id}`)}`;
    const loop = `repeat${id}: ${max === 1 ? "if" : "while"} (${test}) {\n${ahead.start === "pos" ? "" : `pos = at${id};`}${inner.text}${stores.join("")}at${id} = pos;\n}`;
    return { text: `${head}\n${loop}\npos = at${id};${min > 0 ? ` if (pos === from${id}) ${fail}` : ""}\n`, values };
  }

  /** Code for the next character, and for where `expr` then starts: past the spaces, unless it may look at them. */
  private lookAhead(expr: Expr, mode: Mode, id: number): { next: string; start: string; inner: Mode } {
    if (!needsSkip(mode)) return { next: "input.charCodeAt(pos)", start: "pos", inner: mode };
    const isPastSpaces = startsWithToken(expr);
    return { next: "skip()", start: isPastSpaces ? "pos" : `at${id}`, inner: { ...mode, isPastSpaces } };
  }

  /** A cheap test on the next character that spares most attempts at an alternative. */
  private mayStart(expr: Expr, next: string): string {
    const first = this.first(expr);
    if (!first || first.has(ASCII) || first.has(-1)) return "true";
    return first.size === 1 ? `${next} === ${[...first][0]}` : `${this.table(first)}[${next}] === 1`;
  }

  /**
   * The characters that a match can start with, holding -1 if it can be empty; undefined if unknown.
   * Inside a syntactic rule the test is made after spaces, so those that a `#` consumes itself do not count.
   */
  private first(expr: Expr): ReadonlySet<number> | undefined {
    switch (expr.kind) {
      case "terminal":
        return new Set([Math.min(expr.text.charCodeAt(0), ASCII)]);
      case "range":
        return new Set(Array.from({ length: expr.to - expr.from + 1 }, (_, at) => Math.min(expr.from + at, ASCII)));
      case "not":
      case "lookahead":
        return new Set([-1]);
      case "lexical": {
        const first = this.first(expr.expr);
        return first && new Set([...first].filter((code) => code > 32 || code < 0));
      }
      case "repeat": {
        const first = this.first(expr.expr);
        return first && expr.min === 0 ? new Set([...first, -1]) : first;
      }
      case "choice": {
        const sets = expr.items.map((item) => this.first(item));
        return sets.includes(undefined) ? undefined : new Set(sets.flatMap((set) => [...(set ?? [])]));
      }
      case "sequence": {
        const all = new Set<number>();
        for (const item of expr.items) {
          const first = this.first(item);
          if (!first) return undefined;
          for (const code of first) if (code >= 0) all.add(code);
          if (!first.has(-1)) return all;
        }
        return all.add(-1);
      }
      case "apply": {
        const key = JSON.stringify(expr);
        if (!this.firstSets.has(key)) {
          this.firstSets.set(key, undefined);
          this.firstSets.set(key, expr.name === "applySyntactic" ? undefined : this.first(this.body(expr)));
        }
        return this.firstSets.get(key);
      }
      default:
        return undefined;
    }
  }

  /** The set that an expression matches, if it is always exactly one ASCII character. */
  private characterClass(expr: Expr): ReadonlySet<number> | undefined {
    const isSingle = (part: Expr): boolean => {
      if (part.kind === "choice") return part.items.every(isSingle);
      if (part.kind === "apply") return !isSyntactic(part.name) && isSingle(this.body(part));
      return part.kind === "range" || (part.kind === "terminal" && part.text.length === 1);
    };
    const first = isSingle(expr) ? this.first(expr) : undefined;
    return first?.has(ASCII) ? undefined : first;
  }

  private table(codes: ReadonlySet<number>): string {
    const bits = Array.from({ length: ASCII }, (_, code) => (codes.has(code) ? "1" : "0")).join("");
    const name = this.tables.get(bits) ?? `set${this.tables.size}`;
    this.tables.set(bits, name);
    return name;
  }
}
