/** IR to Babel nodes. */
import type * as t from "@babel/types";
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
import type { Imported } from "./links.ts";
import { Names } from "./names.ts";
import {
  afterGap,
  blockOf,
  compact,
  declarationOf,
  identifier,
  property,
  pure,
  scalar,
  templateElement,
} from "./nodes.ts";
import { type Places, spanOf } from "./places.ts";

/** What TypeScript adds to the JavaScript. */
export interface Annotations {
  /** Gives the expression its type arguments and casts. */
  value(value: Value, node: t.Expression): t.Expression;
  binding(variable: Variable): Pick<t.Identifier, "typeAnnotation" | "optional"> | undefined;
  header(routine: Routine): Pick<t.FunctionDeclaration, "typeParameters" | "returnType"> | undefined;
}

type Written = Pick<t.FunctionDeclaration, "params" | "body" | "async" | "typeParameters" | "returnType">;

/** Writes the code of one declaration. */
export class Writer {
  private readonly variables = new Map<Variable, string>();
  private readonly labels = new Map<Label, string>();
  private labelNames = new Names();
  private assigned: ReadonlySet<Variable> = new Set();
  /** What a bare `break` and a bare `continue` would mean here. */
  private breaks?: Label;
  private continues?: Label;
  /** How many functions have been written. An object that holds none stays on one line. */
  private routines = 0;
  /** Whether the calls written now may be dropped by a bundler. */
  private marksCalls = false;
  /** The place of the innermost node that has one. */
  private outer?: t.SourceLocation;

  constructor(
    private readonly places: Places,
    private readonly nameOf: (value: Imported) => string,
    private readonly names: Names,
    private readonly annotations?: Annotations,
  ) {}

  /** The name that a variable was given. */
  variable(variable: Variable): t.Identifier {
    const name = this.variables.get(variable);
    if (name === undefined) throw new Error(`${variable.name} is used before it is declared`);
    return identifier(name);
  }

  routine(routine: Routine): Written {
    const { assigned, breaks, continues, labelNames, marksCalls } = this;
    this.assigned = assignedIn(routine.body);
    this.breaks = this.continues = undefined;
    this.labelNames = new Names();
    this.marksCalls = false;
    this.routines++;
    const scope = this.names.enter();
    const params = routine.params.map(({ variable, default: fallback }): t.Identifier | t.AssignmentPattern => {
      const left = this.declare(variable);
      return fallback ? { type: "AssignmentPattern", left, right: this.value(fallback) } : left;
    });
    const body = this.block(routine.body);
    this.names.leave(scope);
    Object.assign(this, { assigned, breaks, continues, labelNames, marksCalls });
    return { params, body, async: routine.async, ...this.annotations?.header(routine) };
  }

  /** A constant's value, with each of its calls marked as free of effects. */
  droppable(value: Value): t.Expression {
    this.marksCalls = true;
    return this.value(value);
  }

  value(value: Value): t.Expression {
    const { outer } = this;
    const own = value.span && this.places.locationOf(value.span, outer);
    // Stack frames and breakpoints are at calls and statements. The rest needs a place only on a line of its own.
    const isPlaced = own && (value.kind === "call" || value.kind === "new" || own.start.line !== outer?.start.line);
    if (isPlaced) this.outer = own;
    const node = this.bareValue(value);
    if (isPlaced) node.loc = own;
    this.outer = outer;
    return this.annotations ? this.annotations.value(value, node) : node;
  }

  private declare(variable: Variable): t.Identifier {
    const name = this.names.claim(variable.name);
    this.variables.set(variable, name);
    return { type: "Identifier", name, ...this.annotations?.binding(variable) };
  }

  private call(value: ValueOf<"call" | "new">): t.Expression {
    const written = this.value(value.callee);
    const isGeneric = written.type === "TSInstantiationExpression";
    const callee = isGeneric ? written.expression : written;
    // A stack frame points at the callee, so that is what must map to the call.
    if (value.span) callee.loc = undefined;
    const node: t.CallExpression | t.NewExpression = {
      type: value.kind === "new" ? "NewExpression" : "CallExpression",
      callee,
      arguments: value.args.map((arg) => this.value(arg)),
      typeParameters: isGeneric ? written.typeParameters : undefined,
    };
    return this.marksCalls ? pure(node) : node;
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
      case "new":
        return this.call(value);
      case "operation":
        throw new Error("an operation was not given its form");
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
      case "object": {
        const { routines } = this;
        const properties = value.fields.map((field) => property(field.name, this.value(field.value)));
        const node: t.ObjectExpression = { type: "ObjectExpression", properties };
        return this.routines === routines ? compact(node) : node;
      }
      case "template":
        return this.template(value.parts);
      case "lambda": {
        const written = this.routine(value);
        const [only, second] = written.body.body;
        const result = !second && only?.type === "ReturnStatement" ? only.argument : undefined;
        return {
          type: "ArrowFunctionExpression",
          ...written,
          body: result ?? written.body,
          expression: Boolean(result),
        };
      }
    }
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

  /** Keeps the empty lines that the source has between its statements. */
  private block(block: Block): t.BlockStatement {
    const scope = this.names.enter();
    const body: t.Statement[] = [];
    const { outer } = this;
    let line = 0;
    for (const statement of block) {
      const span = spanOf(statement);
      this.outer = this.places.locationOf(span) ?? outer;
      const loc = this.outer;
      const node = this.statement(statement);
      node.loc = loc;
      const own = loc && loc !== outer ? loc.start.line : line;
      body.push(own > line && line > 0 && this.places.followsGap(span) ? afterGap(node) : node);
      line = Math.max(line, own);
    }
    this.names.leave(scope);
    this.outer = outer;
    return blockOf(body);
  }

  private declaration(variable: Variable, value: Value | undefined, isConstant: boolean): t.VariableDeclaration {
    // A dictionary's methods may name the dictionary, so the name comes first.
    const id = this.declare(variable);
    const node = declarationOf(isConstant ? "const" : "let", id, value && this.value(value));
    // Ori has made sure that it is assigned before it is read, on paths that TypeScript cannot always follow.
    if (!value && id.typeAnnotation) node.declarations[0].definite = true;
    return node;
  }

  private assignment(variable: Variable, value: Value): t.Expression {
    const [left, right] = [this.variable(variable), this.value(value)];
    const isCompound =
      right.type === "BinaryExpression" &&
      /^[-+*/]$/.test(right.operator) &&
      right.left.type === "Identifier" &&
      right.left.name === left.name;
    if (!isCompound) return { type: "AssignmentExpression", operator: "=", left, right };
    const { operator, right: operand } = right;
    if (operand.type === "NumericLiteral" && operand.value === 1 && (operator === "+" || operator === "-"))
      return { type: "UpdateExpression", operator: operator === "+" ? "++" : "--", prefix: false, argument: left };
    return { type: "AssignmentExpression", operator: `${operator}=`, left, right: operand };
  }

  /** Gives the statement its label only if a jump inside turned out to need one. */
  private target(label: Label, isLoop: boolean, write: () => t.Statement): t.Statement {
    const { breaks, continues } = this;
    if (isLoop) [this.breaks, this.continues] = [label, label];
    const scope = this.names.enter();
    const body = write();
    this.names.leave(scope);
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
      case "return": {
        const argument = this.value(statement.value);
        const isBare = isUndefined(statement.value) && argument.type === "Identifier";
        return { type: "ReturnStatement", argument: isBare ? undefined : argument };
      }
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
        const alternate: t.Statement = rest.length === 1 && rest[0].type === "IfStatement" ? rest[0] : blockOf(rest);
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
          const { variable, source, body } = statement;
          return {
            type: "ForOfStatement",
            left: this.declaration(variable, undefined, !this.assigned.has(variable)),
            right: this.value(source),
            body: this.block(body),
            await: false,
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
        const scope = this.names.enter();
        const clause: t.CatchClause | undefined = handler && {
          type: "CatchClause",
          param: this.declare(handler.variable),
          body: this.block(handler.body),
        };
        this.names.leave(scope);
        return { type: "TryStatement", block, handler: clause, finalizer: cleanup && this.block(cleanup) };
      }
    }
  }
}
