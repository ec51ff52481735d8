/** The TypeScript types of functions and constants. */
import {
  BYTE,
  type Checker,
  elementOf,
  type FunctionDef,
  type Generics,
  isExportedAsNumbers,
  isType,
  named,
  outcomeOf,
  suspensionsOf,
  type Type,
} from "../../check/index.ts";
import {
  type Declaration,
  eachStatement,
  type FunctionDeclaration,
  type Global,
  isPassed,
  isUndefined,
  type Origin,
  type Unit,
  type Value,
} from "../../lower/index.ts";
import {
  applied,
  type Callable,
  freeIn,
  type Generic,
  is,
  mayWait,
  replaced,
  type Slot,
  TRUSTED,
  type Ts,
  UNKNOWN,
  VOID,
} from "./model.ts";
import { outerSignature } from "./outer-forms.ts";
import type { Structures } from "./structure.ts";
import { genericOf, Translator, weaklyMemoised } from "./translate.ts";

/** Gives the function the declared type parameters, and then any others that it mentions. */
function generalised(
  params: readonly Slot[],
  result: Ts,
  declared: readonly Generic[],
  outer: readonly Generic[] = [],
): Callable {
  const bare: Callable = { kind: "callable", generics: [], params, result };
  const all = freeIn(bare, new Map(declared.map((generic) => [generic.key, generic])));
  for (const { key } of outer) all.delete(key);
  return { ...bare, generics: [...all.values()] };
}

/** `generics` are the ones that a caller answers for. `outer` are declared around the function. */
export function signatureOf(
  checker: Checker,
  def: FunctionDef,
  generics: Generics,
  asNumbers: boolean,
  outer?: readonly Generic[],
  async = suspensionsOf(checker).isAsync(def),
): Callable {
  const signature = def.signature();
  const translator = new Translator(checker, signature.scope.predicates, asNumbers);
  const params = signature.params.map(({ labels, type, default: fallback }) => ({
    name: labels[0] ?? "value",
    type: translator.type(type),
    optional: fallback !== undefined,
  }));
  const evidence = generics.predicates
    .filter(isPassed)
    .map((predicate) => ({ name: "dictionary", type: translator.evidence(predicate) }));
  const result = translator.type(outcomeOf(def));
  const declared = generics.params.filter((param) => !param.constType).map(genericOf);
  return generalised([...params, ...evidence], async ? applied("Promise", result) : result, declared, outer);
}

export class Signatures {
  private readonly declarations: ReadonlyMap<Global, Declaration>;
  private readonly translator: Translator;

  constructor(
    private readonly checker: Checker,
    readonly structures: Structures,
    unit: Unit,
  ) {
    this.declarations = new Map(unit.declarations.map((declaration) => [declaration.global, declaration]));
    this.translator = new Translator(checker);
  }

  /** A function's type is generic. In a constant's, nothing is. */
  readonly of = weaklyMemoised((global: Global): Ts => {
    const declaration = this.declarations.get(global);
    const origin = declaration ? declaration.origin : global.origin;
    const declared =
      origin &&
      this.ofOrigin(
        origin,
        global.public,
        declaration?.kind === "function" ? declaration.async : global.isTwin || undefined,
      );
    if (declaration?.kind === "function")
      return this.ofFunction(declaration, declared?.kind === "callable" ? declared : undefined);
    return replaced(
      declared ?? (declaration && this.stated(declaration.value, this.translator)) ?? TRUSTED,
      () => UNKNOWN,
    );
  });

  /** The type that the IR gives a value, if it gives one. */
  stated({ type, dictionary, provider }: Value, translator: Translator): Ts | undefined {
    if (dictionary) return translator.dictionary(dictionary);
    return provider ? this.structures.providerOf(provider) : type && translator.type(type);
  }

  /** Ori's function types do not say whether a closure suspends. */
  private returned(value: Value): Ts | undefined {
    const type = this.stated(value, this.translator);
    return type?.kind === "callable" && value.kind === "lambda" && value.async
      ? { ...type, result: applied("Promise", type.result) }
      : type;
  }

  private ofOrigin(origin: Origin, isPublic: boolean, async: boolean | undefined): Ts {
    const asNumbers = isPublic && "kind" in origin && isExportedAsNumbers(this.checker, origin);
    const type = (one: Type): Ts => (asNumbers ? new Translator(this.checker, [], true) : this.translator).type(one);
    if ("clauses" in origin) return signatureOf(this.checker, origin, origin.signature().scope, asNumbers, [], async);
    if ("kind" in origin) {
      const checked = this.checker.body(origin);
      return checked ? type(checked.body.type) : UNKNOWN;
    }
    const owner = "fields" in origin ? origin.owner : origin;
    const result = type(named(owner, owner.params));
    const { generics, inner, variants } = this.structures.body(owner);
    const params = inner ? [{ name: "value", type: inner }] : (variants?.get(origin.name) ?? []);
    return params.length > 0 ? generalised(params, result, generics) : result;
  }

  /** The code has the last word on which parameters there are. What the optimiser made has only its own types to go by. */
  private ofFunction(
    { params, body, async, global, origin }: FunctionDeclaration,
    declared: Callable | undefined,
  ): Callable {
    const slots = params.map(({ variable, predicate, default: fallback }, at): Slot => {
      const known = declared?.params[at];
      const type =
        known?.type ??
        (predicate ? this.translator.evidence(predicate) : variable.type && this.translator.type(variable.type));
      const name = known && !predicate && known.name !== "value" ? known.name : variable.name;
      return { name, type: type ?? UNKNOWN, optional: known?.optional || fallback !== undefined };
    });
    if (declared) {
      const isEntrance = global.public && !global.module.standardName && origin !== undefined && "clauses" in origin;
      const givesPromises = isEntrance && suspensionsOf(this.checker).makesSuspending(origin);
      const result = givesPromises ? mayWait(declared.result) : declared.result;
      if (!isEntrance) return generalised(slots, result, declared.generics);
      const isDerived = origin.owner !== undefined && origin.owner.kind !== "trait" && origin.owner.derived;
      const widened = slots.map((slot, at): Slot => {
        const { variable, predicate, default: fallback } = params[at];
        if (predicate) return fallback ? { ...slot, type: applied("orName", slot.type) } : slot;
        return isType(elementOf(variable.type), BYTE) && !isDerived
          ? { ...slot, type: applied("orBytes", slot.type) }
          : slot;
      });
      const signature = generalised(widened, result, declared.generics);
      return isDerived ? signature : outerSignature(signature);
    }
    const results: (Ts | undefined)[] = [];
    eachStatement(body, (statement) => {
      if (statement.kind === "return" && !isUndefined(statement.value)) results.push(this.returned(statement.value));
    });
    const result = results.length === 0 ? VOID : (results.find((type) => type && !is(type, "never")) ?? UNKNOWN);
    return generalised(slots, async ? applied("Promise", result) : result, []);
  }
}
