// The two trees as indented text: a node to a line, with its parts below it.
import { checking, lowering, showTrait, showType } from "../../dist/internals.js";

const { childrenOf, targetOf } = checking;
const { blocksOf, operandsOf, valuesOf } = lowering;

const indented = (lines) => lines.map((line) => `  ${line}`);
const line = (...words) => words.filter((word) => word !== undefined && word !== false && word !== "").join(" ");
const shown = (value) => (typeof value === "string" ? JSON.stringify(value) : String(value));

/** Variables and targets are told apart by identity, so the second of one name gets a number. */
function namer() {
  const names = new Map();
  const counts = new Map();
  return (thing) => {
    if (thing && !names.has(thing)) {
      const name = thing.name ?? thing.kind;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      names.set(thing, counts.get(name) > 1 ? `${name}'${counts.get(name)}` : name);
    }
    return names.get(thing);
  };
}

function showWitness({ predicate, proof }) {
  const claim =
    predicate.kind === "trait"
      ? `${showType(predicate.ref.args[0])}: ${showTrait(predicate.ref)}`
      : showType(predicate.of ?? predicate.condition);
  return `[${claim} by ${proof?.kind}]`;
}

export function printBody(def, { params, body }) {
  const name = namer();
  const list = (locals) => locals && `(${locals.map(name).join(", ")})`;
  const lines = (expr) => [
    line(
      expr.keyword ?? expr.kind,
      expr.kind === "literal" && shown(expr.value),
      expr.operator ?? expr.name ?? expr.index ?? expr.variant?.name ?? expr.def?.name ?? expr.trait?.name,
      name(expr.local ?? expr.item),
      list(expr.params ?? expr.locals),
      expr.steps?.map((step) => `.${step.name ?? (step.kind === "element" ? step.index : "[]")}`).join(""),
      expr.callee && targetOf(expr.callee).name,
      expr.args?.some(({ position }, at) => position !== at) && `at ${expr.args.map(({ position }) => position)}`,
      (expr.callee?.witnesses ?? expr.witnesses)?.map(showWitness).join(" "),
      expr.kind !== "callValue" && expr.target && `@${name(expr.target)}`,
      `: ${showType(expr.type)}`,
    ),
    ...indented(
      expr.kind === "match"
        ? [
            ...expr.subjects.flatMap(lines),
            ...expr.arms.flatMap((arm) => [
              `arm ${list(arm.locals)}`,
              ...indented([arm.guard ?? [], arm.body].flat().flatMap(lines)),
            ]),
          ]
        : childrenOf(expr).flatMap(lines),
    ),
  ];
  const head = line(def.kind, def.name, def.kind === "function" && list(params.map(({ local }) => local)));
  const defaults = params.flatMap(({ local, default: value }) =>
    value ? [`default ${name(local)}`, ...indented(lines(value))] : [],
  );
  return [head, ...indented([...defaults, ...lines(body)])].join("\n");
}

export function printDeclaration(declaration) {
  const name = namer();
  const routine = (head, { params, body, async }) => [
    line(async && "async", head, `(${params.map(({ variable }) => name(variable)).join(", ")})`),
    ...indented([
      ...params.flatMap((param) => (param.default ? value(param.default) : [])),
      ...body.flatMap(statement),
    ]),
  ];
  const value = (node) =>
    node.kind === "lambda"
      ? routine("lambda", node)
      : [
          line(
            node.kind,
            node.kind === "literal" && shown(node.value),
            node.operator ?? node.name ?? node.global?.name ?? name(node.variable),
            node.fields?.map((field) => field.name ?? "...").join(", "),
            node.type && `: ${showType(node.type)}`,
          ),
          ...indented(operandsOf(node).flatMap(value)),
        ];
  const statement = (node) => [
    line(
      node.kind,
      name(node.variable),
      node.label && `@${name(node.label)}`,
      node.cases?.map(({ values }) => values.map(shown).join("|")).join(", "),
    ),
    ...indented([
      ...valuesOf(node).flatMap(value),
      ...blocksOf(node).flatMap((block) => ["block", ...indented(block.flatMap(statement))]),
    ]),
  ];
  const head = `${declaration.kind} ${declaration.global.name}`;
  return (
    declaration.kind === "function" ? routine(head, declaration) : [head, ...indented(value(declaration.value))]
  ).join("\n");
}
