/**
 * Which code can meet a suspending closure without being handed one: it makes or receives one, or names something that
 * does. A capability is exposed if a provider of it may be. This looks at the whole program, so it is asked only of a
 * program in which such a closure escapes.
 */
import { findAttribute } from "../../../resolve/index.ts";
import { contentsOf } from "../../items/contents.ts";
import type { Checker } from "../../model/checker.ts";
import type { FunctionDef, TraitDef } from "../../model/definitions.ts";
import type { Expr, Witness } from "../../model/typed.ts";
import { resolved, type Type } from "../../model/types.ts";
import { type Definition, effectsOf, expressionsOf, methodsBehind, namedBy, providedBy } from "../reach.ts";
import { holdsClosures } from "./closures.ts";
import { runtimeBinding } from "./marks.ts";

type Node = Definition | TraitDef;

export class Exposure {
  private readonly exposed = new Set<Node>();
  private readonly users = new Map<Node, Set<Node>>();

  constructor(
    private readonly checker: Checker,
    letsEscape: (def: Definition) => boolean,
  ) {
    for (const module of checker.graph.modules) {
      if (module.standardName) continue;
      const { constants, functions, tests } = contentsOf(checker, module);
      for (const def of [...constants, ...functions, ...tests]) {
        if (letsEscape(def)) this.exposed.add(def);
        this.link(def);
      }
    }
    for (const node of this.exposed) for (const user of this.users.get(node) ?? []) this.exposed.add(user);
  }

  has(node: Node): boolean {
    return this.standingFor(node).some((one) => this.exposed.has(one));
  }

  /** Whether this expression itself, its operands apart, can meet one. */
  at(expr: Expr): boolean {
    return isStore(expr) || dependenciesOf(expr).some((node) => this.has(node));
  }

  behind(witness: Witness): boolean {
    return methodsBehind([witness]).some((method) => this.has(method));
  }

  /** Whether any of the program's code names it. */
  isNamed(def: FunctionDef): boolean {
    return this.users.has(def);
  }

  /** The standard library makes no suspending closure unasked, so only the capabilities that it uses count. */
  private standingFor(node: Node): readonly Node[] {
    if (node.kind !== "function" || !node.module.standardName) return [node];
    return effectsOf(this.checker, node).filter((one) => typeof one !== "string");
  }

  private link(def: Definition): void {
    const scope = def.kind === "function" ? def.signature().scope : undefined;
    const holds = ({ type }: { type: Type }): boolean => holdsClosures(type, scope);
    const edge = (user: Node, used: Node): void => {
      for (const one of this.standingFor(used)) this.users.set(one, (this.users.get(one) ?? new Set<Node>()).add(user));
    };
    const all = expressionsOf(this.checker, def);
    const takesClosures = (): boolean =>
      (def.kind === "function" && def.signature().params.some(holds)) ||
      all.some((expr) => expr.kind === "lambda" && expr.params.some(holds));
    for (const expr of all) {
      if (isStore(expr)) this.exposed.add(def);
      for (const used of dependenciesOf(expr)) edge(def, used);
      if (expr.kind !== "provide" && expr.kind !== "capabilityCall") continue;
      for (const method of providedBy(expr)) edge(expr.trait, method);
      if (expr.kind !== "provide" || expr.provider.kind !== "value") continue;
      // A handler's operations are closures of the function that it stands in.
      const isHandler = expr.provider.witness.proof?.kind === "handler";
      if (isHandler) edge(expr.trait, def);
      if (holds(expr.provider.value) || (isHandler && takesClosures())) this.exposed.add(expr.trait);
    }
  }
}

function dependenciesOf(expr: Expr): readonly Node[] {
  return expr.kind === "capabilityCall" ? [expr.trait, ...methodsBehind(expr.callee.witnesses)] : namedBy(expr);
}

/** Whether it makes a cache, a cell or the like, out of which come closures that other code has put in. */
function isStore(expr: Expr): boolean {
  if (expr.kind !== "call" || !runtimeBinding(expr.callee.def)) return false;
  const type = resolved(expr.type);
  const declaration = type.kind === "named" ? type.def.symbol?.declaration : undefined;
  return declaration !== undefined && findAttribute(declaration, "opaque") !== undefined && holdsClosures(type);
}
