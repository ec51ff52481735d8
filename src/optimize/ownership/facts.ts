/** What each statement does with the places that it names. */
import { elementOf, resolved } from "../../check/index.ts";
import {
  type Block,
  eachStatement,
  eachValue,
  fresh,
  type Global,
  operandsOf,
  type Statement,
  type StatementOf,
  type Value,
  type ValueOf,
  type Variable,
  valuesOf,
} from "../../lower/index.ts";
import { directCall, fieldsOf, helperOf } from "../rewrite.ts";
import { collectionsRead, isCopyingMethod, isNew, type Operation, operationOf } from "./operations.ts";
import { ANY, isFixed, type Path, type Place, pathOf, placeOf, under } from "./places.ts";

/** A value passes from one place to another. Its claims go with it, if the first is never read again. */
export type Flow = Readonly<{ from: Place; to: Place }>;

/** An argument of a known function, whose body says which parts of it outlive the call. */
export type Loan = Readonly<{ place: Place; callee: Global; position: number }>;

/** A call that may hand claims over and get others back. Each argument flows to a variable that stands for it. */
export type Handover = Readonly<{ callee: Global; args: readonly Variable[]; to?: Place }>;

/** A change to a collection, or to a struct inside one. */
export type Write = Readonly<{ container: Place; changed: Path; operation?: Operation }>;

export interface Facts {
  readonly reads: Place[];
  /** Something else may hold these afterwards. */
  readonly keeps: Place[];
  readonly loans: Loan[];
  readonly flows: Flow[];
  /** These get a collection or a struct that is just made. */
  readonly made: Place[];
  readonly lambdas: ValueOf<"lambda">[];
  /** What is given a new value. */
  target?: Place;
  write?: Write;
  handover?: Handover;
  /** The statement adds an element at the end of `list`. It flows there through `item`. */
  appended?: Readonly<{ list: Place; value: Value; item: Variable }>;
}

export interface Setting {
  readonly operations: ReadonlySet<Value>;
  /** What a returned value flows to. */
  readonly result?: Variable;
  mayHandOver(statement: Statement, value: Value): boolean;
}

/** The variables that only ever name a part of another. A loop's hidden hold on its collection is one too. */
export type Aliases = Map<Variable, Place>;

export function factsOf(body: Block, setting: Setting): [Map<Statement, Facts>, Aliases] {
  const all = new Map<Statement, Facts>();
  const aliases: Aliases = new Map();
  eachStatement(body, (statement) => {
    const facts = gather(statement, setting);
    all.set(statement, facts);
    const isBinding = statement.kind === "forOf" || (statement.kind === "let" && !statement.variable.mutable);
    for (const { from, to } of isBinding && !facts.handover ? facts.flows : [])
      if (to.path.length === 0) aliases.set(to.variable, from);
  });
  return [all, aliases];
}

function gather(statement: Statement, setting: Setting): Facts {
  const facts: Facts = { reads: [], keeps: [], loans: [], flows: [], made: [], lambdas: [] };

  /** Notes the read, and gives the place, if the value is one. */
  const named = (value: Value): Place | undefined => {
    const indexes: Value[] = [];
    const place = placeOf(value, indexes);
    if (!place) return undefined;
    facts.reads.push(place);
    for (const index of indexes) keep(index);
    return place;
  };
  const keep = (value: Value, ...steps: Path): void => {
    const place = named(value);
    if (place) facts.keeps.push(under(place, ...steps));
    else inside(value);
  };
  const read = (value: Value): void => void (named(value) ?? inside(value));
  const lend = (value: Value, callee: Global, position: number): void => {
    const place = named(value);
    if (place) facts.loans.push({ place, callee, position });
    else inside(value);
  };

  const inside = (value: Value): void => {
    const direct = directCall(value);
    if (direct) for (const [at, arg] of direct.args.entries()) lend(arg, direct.callee.global, at);
    else if (value.kind === "lambda") {
      facts.lambdas.push(value);
      eachValue(value, (part) => part.kind === "variable" && keep(part));
    } else if (value.kind === "array") for (const item of value.items) keep(item.value, ...(item.spread ? [ANY] : []));
    else if (value.kind === "call") inCall(value);
    else for (const operand of operandsOf(value)) keep(operand);
  };
  const inCall = (value: ValueOf<"call" | "new">): void => {
    const { callee, args } = value;
    const isCopying = isCopyingMethod(callee);
    const isListMethod = callee.kind === "member" && callee.name === "join" && isList(callee.object);
    if (callee.kind === "member" && isListMethod) read(callee.object);
    else if (callee.kind === "member" && isCopying) keep(callee.object, ANY);
    else keep(callee);
    const count = isCopying ? 1 : collectionsRead(helperOf(value) ?? "");
    for (const [at, arg] of args.entries()) keep(arg, ...(at < count ? [ANY] : []));
  };

  const flow = (value: Value, to: Place): void => {
    const from = named(value);
    if (from) facts.flows.push({ from, to });
    else if (value.kind === "array" && isTuple(value))
      for (const [at, item] of value.items.entries()) flow(item.value, under(to, `${at}`));
    else if (value.kind === "object") flowFields(value, to);
    else {
      if (isNew(value)) facts.made.push(to);
      inside(value);
    }
  };
  const flowFields = ({ fields, type }: ValueOf<"object">, to: Place): void => {
    const spreads = fields.filter(({ name }) => name === undefined);
    const [first] = fields;
    const source = spreads.length === 1 && first === spreads[0] ? placeOf(first.value) : undefined;
    const declared = source && isFixed(source.path) ? fieldsOf(type) : undefined;
    const names = fields.map(({ name }) => name);
    facts.made.push(to);
    if ((spreads.length > 0 && !declared) || new Set(names).size < names.length) {
      for (const field of fields) keep(field.value);
      return;
    }
    for (const { name, value } of fields) if (name !== undefined) flow(value, under(to, name));
    for (const { name } of source ? (declared ?? []) : []) {
      if (!source || names.includes(name)) continue;
      facts.reads.push(under(source, name));
      facts.flows.push({ from: under(source, name), to: under(to, name) });
    }
  };

  const give = (value: Value, to: Place | undefined): void => {
    const direct = setting.mayHandOver(statement, value) ? directCall(value) : undefined;
    facts.target = to;
    if (direct) {
      const args = direct.args.map(() => fresh("argument"));
      facts.handover = { callee: direct.callee.global, args, to };
      for (const [at, arg] of direct.args.entries()) flow(arg, { variable: args[at], path: [] });
    } else if (to) flow(value, to);
    else keep(value);
  };

  const append = (list: Value, item: Value): boolean => {
    const place = placeOf(list);
    if (!place || !isFixed(place.path)) return false;
    facts.appended = { list: place, value: list, item: fresh("item") };
    flow(item, { variable: facts.appended.item, path: [] });
    facts.keeps.push({ variable: facts.appended.item, path: [] });
    return true;
  };

  const update = ({ variable, steps, value }: StatementOf<"update">): void => {
    const path = pathOf(steps);
    const operation = setting.operations.has(value) ? operationOf(value) : undefined;
    for (const key of valuesOf(statement).slice(0, -1)) keep(key);
    if (!operation && isFixed(path)) {
      give(value, { variable, path });
      return;
    }
    const container = { variable, path: operation ? path : path.slice(0, -1) };
    // A new key changes the map's size too.
    facts.write = { container, changed: steps.at(-1)?.kind === "mapKey" ? container.path : path, operation };
    facts.reads.push(container);
    if (operation?.appendsOne && append(operation.subject, operation.operands[0])) return;
    const isSpliced = helperOf(value) === "listConcat" && operation !== undefined;
    for (const operand of operation?.operands ?? [value]) keep(operand, ...(isSpliced ? [ANY] : []));
  };

  if (statement.kind === "let" || statement.kind === "assign") {
    facts.target = { variable: statement.variable, path: [] };
    if (statement.value) give(statement.value, facts.target);
  } else if (statement.kind === "update") update(statement);
  else if (statement.kind === "return" && setting.result) give(statement.value, { variable: setting.result, path: [] });
  else if (statement.kind === "forOf") {
    const from = named(statement.source);
    if (from) {
      const cursor = { variable: fresh("cursor"), path: [] };
      facts.flows.push(
        { from, to: cursor },
        { from: under(from, ANY), to: { variable: statement.variable, path: [] } },
      );
    } else inside(statement.source);
  } else {
    const [list, item] = statement.kind === "evaluate" ? pushedBy(statement.value) : [];
    if (list && item && append(list, item)) read(list);
    else for (const value of valuesOf(statement)) keep(value);
  }
  return facts;
}

/** The list and the item of the `push` by which `for ... yield` fills its list. */
function pushedBy(value: Value): Value[] {
  const isPush = value.kind === "call" && value.callee.kind === "member" && value.callee.name === "push";
  return isPush && value.callee.kind === "member" && isList(value.callee.object)
    ? [value.callee.object, ...value.args]
    : [];
}

function isTuple({ type }: Value): boolean {
  return type !== undefined && resolved(type).kind === "tuple";
}

function isList({ type }: Value): boolean {
  return elementOf(type) !== undefined;
}
