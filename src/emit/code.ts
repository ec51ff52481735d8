/** IR to Babel nodes. They are written as plain objects, since Babel's builders validate each one, slowly. */
import type * as t from "@babel/types";
import { lineIndex, lineStarts, type SourceFile, type Span } from "../diagnostics/index.ts";
import {
  assignedIn,
  type Block,
  isUndefined,
  type Label,
  type Routine,
  type Scalar,
  type Statement,
  terminates,
  type Value,
  type ValueOf,
  type Variable,
} from "../lower/index.ts";
import { Names } from "./names.ts";

export type Imported = ValueOf<"global" | "runtime" | "foreign">;

export function identifier(name: string): t.Identifier {
  return { type: "Identifier", name };
}

export function stringLiteral(value: string): t.StringLiteral {
  const raw = JSON.stringify(value).replace(/[\u2028\u2029]|<(?=\/script|!--)/gi, escapeUnit);
  return { type: "StringLiteral", value, extra: { raw, rawValue: value } };
}

function escapeUnit(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function scalar(value: Scalar): t.Expression {
  if (value === undefined) return identifier("undefined");
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (value < 0 || Object.is(value, -0))
    return { type: "UnaryExpression", operator: "-", prefix: true, argument: scalar(-value) };
  if (typeof value === "bigint") return { type: "BigIntLiteral", value: `${value}` };
  return Number.isFinite(value) ? { type: "NumericLiteral", value } : identifier(`${value}`);
}

function templateElement(text: string, tail: boolean): t.TemplateElement {
  const raw = stringLiteral(text).extra?.raw;
  const inner = String(raw)
    .slice(1, -1)
    .replace(/\\.|`|\$\{/g, (found) => (found === '\\"' ? '"' : found[0] === "\\" ? found : `\\${found}`));
  return { type: "TemplateElement", value: { raw: inner, cooked: text }, tail };
}

/** Babel prints an object on one line if it has this mark. */
function compact<Node extends t.Node>(node: Node, fits: boolean): Node {
  return fits ? Object.assign(node, { _compact: true }) : node;
}

function weightOf(value: Value): number {
  if (value.kind === "lambda") return 100;
  if (value.kind === "object") return value.fields.reduce((sum, field) => sum + weightOf(field.value), 1);
  if (value.kind === "array") return value.items.reduce((sum, item) => sum + weightOf(item.value), 1);
  return value.kind === "call" ? value.args.reduce((sum, arg) => sum + weightOf(arg), 1) : 1;
}

/** Writes the code of one declaration. */
export class Writer {
  private readonly variables = new Map<Variable, string>();
  private readonly labels = new Map<Label, string>();
  private labelNames = new Names();
  private assigned: ReadonlySet<Variable> = new Set();
  /** What a bare `break` and a bare `continue` would mean here. */
  private breaks?: Label;
  private continues?: Label;

  constructor(
    private readonly file: SourceFile,
    private readonly nameOf: (value: Imported) => string,
    private names: Names,
  ) {}

  located<Node extends t.Node>(node: Node, span: Span | undefined): Node {
    if (span?.file !== this.file) return node;
    const line = lineIndex(this.file, span.start);
    const start = { line: line + 1, column: span.start - lineStarts(this.file)[line], index: span.start };
    node.loc = { start, end: start, filename: "", identifierName: undefined };
    return node;
  }

  routine({ params, body, async }: Routine): {
    params: (t.Identifier | t.AssignmentPattern)[];
    body: t.BlockStatement;
    async: boolean;
  } {
    const { assigned, breaks, continues, labelNames } = this;
    [this.assigned, this.breaks, this.continues, this.labelNames] = [
      assignedIn(body),
      undefined,
      undefined,
      new Names(),
    ];
    const written = this.scoped(() => ({
      params: params.map(({ variable, default: fallback }): t.Identifier | t.AssignmentPattern => {
        const left = this.declare(variable);
        return fallback ? { type: "AssignmentPattern", left, right: this.value(fallback) } : left;
      }),
      body: this.block(body),
      async,
    }));
    [this.assigned, this.breaks, this.continues, this.labelNames] = [assigned, breaks, continues, labelNames];
    return written;
  }

  value(value: Value): t.Expression {
    return this.located(this.bareValue(value), value.span);
  }

  private scoped<Result>(write: () => Result): Result {
    const outer = this.names;
    this.names = new Names(outer);
    const result = write();
    this.names = outer;
    return result;
  }

  private declare(variable: Variable): t.Identifier {
    const name = this.names.claim(variable.name);
    this.variables.set(variable, name);
    return identifier(name);
  }

  private variable(variable: Variable): t.Identifier {
    const name = this.variables.get(variable);
    if (name === undefined) throw new Error(`${variable.name} is used before it is declared`);
    return identifier(name);
  }

  private bareValue(value: Value): t.Expression {
    switch (value.kind) {
      case "literal":
        return scalar(value.value);
      case "variable":
        return this.variable(value.variable);
      case "global":
      case "runtime":
      case "foreign":
        return identifier(this.nameOf(value));
      case "host":
        return identifier(value.name);
      case "call":
      case "new": {
        // A stack frame points at the callee, so that is what must map to the call.
        const callee = this.located(this.value(value.callee), value.span);
        if (callee.type === "MemberExpression") this.located(callee.property, value.span);
        const parts = { callee, arguments: value.args.map((arg) => this.value(arg)), typeParameters: null };
        return value.kind === "new" ? { type: "NewExpression", ...parts } : { type: "CallExpression", ...parts };
      }
      case "unary": {
        const argument = this.value(value.operand);
        return value.operator === "await"
          ? { type: "AwaitExpression", argument }
          : { type: "UnaryExpression", operator: value.operator, prefix: true, argument };
      }
      case "binary": {
        const { operator } = value;
        const [left, right] = [this.value(value.left), this.value(value.right)];
        if (operator === "&&" || operator === "||" || operator === "??")
          return { type: "LogicalExpression", operator, left, right };
        return { type: "BinaryExpression", operator: operator as t.BinaryExpression["operator"], left, right };
      }
      case "conditional":
        return {
          type: "ConditionalExpression",
          test: this.value(value.test),
          consequent: this.value(value.consequent),
          alternate: this.value(value.alternate),
        };
      case "member":
        return {
          type: "MemberExpression",
          object: this.value(value.object),
          property: identifier(value.name),
          computed: false,
        };
      case "index":
        return {
          type: "MemberExpression",
          object: this.value(value.object),
          property: this.value(value.index),
          computed: true,
        };
      case "array":
        return {
          type: "ArrayExpression",
          elements: value.items.map((item) =>
            item.spread ? { type: "SpreadElement", argument: this.value(item.value) } : this.value(item.value),
          ),
        };
      case "object":
        return compact(
          {
            type: "ObjectExpression",
            properties: value.fields.map((field) => this.property(field.name, this.value(field.value))),
          },
          weightOf(value) <= 8,
        );
      case "template":
        return this.template(value.parts);
      case "lambda": {
        const { params, body, async } = this.routine(value);
        const [only] = body.body;
        const result = body.body.length === 1 && only.type === "ReturnStatement" ? only.argument : undefined;
        return { type: "ArrowFunctionExpression", params, body: result ?? body, async, expression: Boolean(result) };
      }
    }
  }

  private property(name: string | undefined, value: t.Expression): t.ObjectProperty | t.SpreadElement {
    if (name === undefined) return { type: "SpreadElement", argument: value };
    // `{ __proto__: x }` would set the prototype; with a computed key it is a field like any other.
    if (name === "__proto__")
      return { type: "ObjectProperty", key: stringLiteral(name), value, computed: true, shorthand: false };
    return {
      type: "ObjectProperty",
      key: identifier(name),
      value,
      computed: false,
      shorthand: value.type === "Identifier" && value.name === name,
    };
  }

  private template(parts: readonly (string | Value)[]): t.TemplateLiteral {
    const texts = [""];
    const expressions: t.Expression[] = [];
    for (const part of parts) {
      if (typeof part === "string") texts[texts.length - 1] += part;
      else {
        expressions.push(this.value(part));
        texts.push("");
      }
    }
    return {
      type: "TemplateLiteral",
      quasis: texts.map((text, at) => templateElement(text, at === expressions.length)),
      expressions,
    };
  }

  private block(block: Block): t.BlockStatement {
    return this.scoped(() => ({
      type: "BlockStatement",
      body: block.map((statement) => this.located(this.statement(statement), statement.span)),
      directives: [],
    }));
  }

  private declaration(variable: Variable, value: Value | undefined, isConstant: boolean): t.VariableDeclaration {
    // A dictionary's methods may name the dictionary, so the name comes first.
    const id = this.declare(variable);
    return {
      type: "VariableDeclaration",
      kind: isConstant ? "const" : "let",
      declarations: [{ type: "VariableDeclarator", id, init: value && this.value(value) }],
    };
  }

  private assignment(variable: Variable, value: Value): t.Expression {
    const left = this.variable(variable);
    const isCompound =
      value.kind === "binary" &&
      /^[-+*/]$/.test(value.operator) &&
      value.left.kind === "variable" &&
      value.left.variable === variable;
    if (!isCompound) return { type: "AssignmentExpression", operator: "=", left, right: this.value(value) };
    const steps =
      value.right.kind === "literal" && value.right.value === 1 && (value.operator === "+" || value.operator === "-");
    if (steps)
      return {
        type: "UpdateExpression",
        operator: value.operator === "+" ? "++" : "--",
        prefix: false,
        argument: left,
      };
    return { type: "AssignmentExpression", operator: `${value.operator}=`, left, right: this.value(value.right) };
  }

  /** Gives the statement its label only if a jump inside turned out to need one. */
  private target(label: Label, isLoop: boolean, write: () => t.Statement): t.Statement {
    const { breaks, continues } = this;
    if (isLoop) [this.breaks, this.continues] = [label, label];
    const body = this.scoped(write);
    [this.breaks, this.continues] = [breaks, continues];
    const name = this.labels.get(label);
    this.labels.delete(label);
    return name === undefined ? body : { type: "LabeledStatement", label: identifier(name), body };
  }

  private jump(kind: "break" | "continue", label: Label): t.Statement {
    const type = kind === "break" ? "BreakStatement" : "ContinueStatement";
    if (label === (kind === "break" ? this.breaks : this.continues)) return { type };
    const name = this.labels.get(label) ?? this.labelNames.claim(label.name);
    this.labels.set(label, name);
    return { type, label: identifier(name) };
  }

  private switchCases(values: readonly Scalar[] | undefined, body: Block): t.SwitchCase[] {
    const block = this.block(body);
    if (values && !terminates(body)) block.body.push({ type: "BreakStatement" });
    const consequent = body.some(({ kind }) => kind === "let") ? [block] : block.body;
    if (!values) return body.length > 0 ? [{ type: "SwitchCase", consequent }] : [];
    return values.map((value, at) => ({
      type: "SwitchCase",
      test: scalar(value),
      consequent: at === values.length - 1 ? consequent : [],
    }));
  }

  private statement(statement: Statement): t.Statement {
    switch (statement.kind) {
      case "let":
        return this.declaration(
          statement.variable,
          statement.value,
          statement.value !== undefined && !this.assigned.has(statement.variable),
        );
      case "assign":
        return { type: "ExpressionStatement", expression: this.assignment(statement.variable, statement.value) };
      case "update":
        throw new Error("an update was not rewritten");
      case "store": {
        const left = this.value(statement.target);
        if (left.type !== "MemberExpression") throw new Error("a store has no place to write to");
        return {
          type: "ExpressionStatement",
          expression: { type: "AssignmentExpression", operator: "=", left, right: this.value(statement.value) },
        };
      }
      case "evaluate":
        return { type: "ExpressionStatement", expression: this.value(statement.value) };
      case "return":
        return {
          type: "ReturnStatement",
          argument: isUndefined(statement.value) ? undefined : this.value(statement.value),
        };
      case "throw":
        return { type: "ThrowStatement", argument: this.value(statement.value) };
      case "if": {
        const [test, consequent, { body: rest }] = [
          this.value(statement.test),
          this.block(statement.consequent),
          this.block(statement.alternate),
        ];
        const isGuard =
          rest.length === 0 &&
          consequent.body.length === 1 &&
          /^(?:Return|Break|Continue)/.test(consequent.body[0].type);
        const alternate: t.Statement =
          rest.length === 1 && rest[0].type === "IfStatement"
            ? rest[0]
            : { type: "BlockStatement", body: rest, directives: [] };
        return {
          type: "IfStatement",
          test,
          consequent: isGuard ? consequent.body[0] : consequent,
          alternate: rest.length > 0 ? alternate : undefined,
        };
      }
      case "switch": {
        const { breaks } = this;
        const discriminant = this.value(statement.subject);
        this.breaks = undefined;
        const cases = [
          ...statement.cases.flatMap(({ values, body }) => this.switchCases(values, body)),
          ...this.switchCases(undefined, statement.otherwise),
        ];
        this.breaks = breaks;
        return { type: "SwitchStatement", discriminant, cases };
      }
      case "while":
        return this.target(statement.label, true, () => ({
          type: "WhileStatement",
          test: statement.test ? this.value(statement.test) : scalar(true),
          body: this.block(statement.body),
        }));
      case "for":
        return this.target(statement.label, true, () => {
          const { variable, start, test, next, body } = statement;
          return {
            type: "ForStatement",
            init: this.declaration(variable, start, false),
            test: test && this.value(test),
            update: this.assignment(variable, next),
            body: this.block(body),
          };
        });
      case "forOf":
        return this.target(statement.label, true, () => {
          const { variable, source, body, async } = statement;
          return {
            type: "ForOfStatement",
            left: this.declaration(variable, undefined, !this.assigned.has(variable)),
            right: this.value(source),
            body: this.block(body),
            await: async,
          };
        });
      case "labelled":
        return this.target(statement.label, false, () => this.block(statement.body));
      case "break":
      case "continue":
        return this.jump(statement.kind, statement.label);
      case "try": {
        const { body, handler, cleanup } = statement;
        const block = this.block(body);
        const clause =
          handler &&
          this.scoped(
            (): t.CatchClause => ({
              type: "CatchClause",
              param: this.declare(handler.variable),
              body: this.block(handler.body),
            }),
          );
        return { type: "TryStatement", block, handler: clause, finalizer: cleanup && this.block(cleanup) };
      }
    }
  }
}
