import type { Report } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";
import { findAttribute } from "./attributes.ts";
import { lookupTypePath } from "./lookup.ts";
import type { Entry, FunctionSymbol, Module, TypeLevelSymbol, TypeSymbol, ValueSymbol } from "./symbols.ts";

/** Enters a module's own declarations in its scope. They replace imports of the same name. */
export function declareItems(module: Module, report: Report): void {
  const define = <Symbol extends ValueSymbol | TypeLevelSymbol>(
    scope: Map<string, Entry<Symbol>>,
    symbol: Symbol & { name: Ast.Name },
    isPublic: boolean,
  ): void => {
    const earlier = scope.get(symbol.name.text);
    if (earlier && !earlier.imported && earlier.symbol.kind !== "lost") {
      const note = { span: earlier.symbol.name.span, message: "first declared here" };
      const help = symbol.kind === "overloads" ? "put `#overload` on each function of this name" : undefined;
      report("duplicate", symbol.name.span, `\`${symbol.name.text}\` is declared twice`, { note, help });
    } else {
      scope.set(symbol.name.text, { symbol, public: isPublic, imported: false });
    }
  };

  const declareFunction = (clause: Ast.FunctionDeclaration, extern?: Ast.ExternDeclaration): void => {
    const { name } = clause;
    const symbol: FunctionSymbol = { kind: "function", name, module, clauses: [clause], extern };
    const earlier = module.values.get(name.text);
    const own = earlier?.imported === false ? earlier.symbol : undefined;
    const isOverload = findAttribute(clause, "overload") !== undefined;
    const previous = own?.kind === "overloads" ? own.functions.at(-1) : own;
    if (isPanicHandler(clause) && !module.standardName) {
      report("unsupported", name.span, "an `@panic` handler is not supported", {
        help: "wrap the body of `@main` in `catch(expr: ...)`",
      });
    } else if (isTest(clause)) {
      module.tests.push(symbol);
    } else if (!isOverload && !extern && previous?.kind === "function" && !previous.extern) {
      previous.clauses.push(clause);
    } else {
      module.functions.push(symbol);
      const isPublic = clause.public || extern?.public === true;
      if (!isOverload) define(module.values, symbol, isPublic);
      else if (own?.kind !== "overloads")
        define(module.values, { kind: "overloads", name, module, functions: [symbol] }, isPublic);
      else {
        own.functions.push(symbol);
        if (isPublic) module.values.set(name.text, { symbol: own, public: true, imported: false });
      }
    }
  };

  for (const declaration of module.declarations) {
    switch (declaration.kind) {
      case "function":
        declareFunction(declaration);
        break;
      case "extern":
        for (const member of declaration.members) {
          if (member.kind === "function") declareFunction(member, declaration);
          else report("syntax", member.span, "an `extern` block declares only functions");
        }
        break;
      case "constant":
        define(module.values, { kind: "constant", name: declaration.name, module, declaration }, declaration.public);
        break;
      case "type": {
        const symbol: TypeSymbol = { kind: "type", name: declaration.name, module, declaration };
        define(module.types, symbol, declaration.public);
        declareVariants(module, { symbol, public: declaration.public, imported: false });
        break;
      }
      case "trait":
        define(module.types, { kind: "trait", name: declaration.name, module, declaration }, declaration.public);
        break;
      case "capset":
        define(module.types, { kind: "capset", name: declaration.name, module, declaration }, declaration.public);
        break;
      case "extend":
        for (const member of declaration.members) {
          if (member.kind === "function") module.extensions.set(member, { public: declaration.public });
        }
        break;
    }
  }
  bindDefaults(module, report);
}

function isPanicHandler({ name, params }: Ast.FunctionDeclaration): boolean {
  const type = params[0]?.type;
  return name.text === "panic" && type?.kind === "named" && type.path[0].text === "PanicInfo";
}

function isTest(clause: Ast.FunctionDeclaration): boolean {
  if (clause.targets.length > 0 || findAttribute(clause, "compile_fail") || findAttribute(clause, "fail")) return true;
  const { result } = clause;
  const returnsVoid =
    result?.kind === "named" ? result.path[0].text === "void" : result?.kind === "tuple" && !result.items.length;
  return clause.name.text.startsWith("test_") && clause.params.length === 0 && returnsVoid && !clause.public;
}

export function declareVariants(module: Module, entry: Entry<TypeSymbol>): void {
  const { body } = entry.symbol.declaration;
  for (const variant of body.kind === "sum" ? body.variants : []) {
    const owners = module.variants.get(variant.name.text) ?? [];
    if (!owners.some((owner) => owner.symbol === entry.symbol))
      module.variants.set(variant.name.text, [...owners, entry]);
  }
}

function bindDefaults(module: Module, report: Report): void {
  const seen = new Map<TypeLevelSymbol, Ast.DefaultImplDeclaration>();
  for (const declaration of module.declarations) {
    if (declaration.kind !== "defaultImpl") continue;
    const trait = lookupTypePath(module, declaration.trait.path);
    if (trait?.kind !== "trait") continue;
    const first = seen.get(trait);
    if (first) {
      report(
        "duplicate",
        declaration.trait.span,
        `a module has one \`def impl\` for \`${trait.name.text}\`, and this is a second`,
        {
          note: { span: first.trait.span, message: "the first is here" },
        },
      );
    }
    seen.set(trait, first ?? declaration);
    // An imported default outranks the module's own.
    if (!module.defaults.has(trait)) {
      module.defaults.set(trait, { symbol: { declaration, module }, public: declaration.public, imported: false });
    }
  }
}
