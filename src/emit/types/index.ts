/** Everything of TypeScript that one module's output needs. */
import type * as t from "@babel/types";
import type { Checker } from "../../check/index.ts";
import type { Declaration, Unit } from "../../lower/index.ts";
import type { Annotations } from "../code.ts";
import type { Definition, Links } from "../links.ts";
import { DefinitionWriter, tagSignature } from "./definitions.ts";
import { is, type Ts } from "./model.ts";
import { annotation, literalOf, TypeWriter } from "./nodes.ts";
import { Notes } from "./notes.ts";
import { Signatures } from "./signatures.ts";
import { annotateRoutine, assigned } from "./statements.ts";
import { Structures } from "./structure.ts";
import { Translator, weaklyMemoised } from "./translate.ts";
import { check } from "./values.ts";

const structuresOf = weaklyMemoised((checker: Checker) => new Structures(checker));

export class ModuleTypes {
  private readonly signatures: Signatures;
  private readonly writer: TypeWriter;
  private readonly definitions: DefinitionWriter;

  constructor(
    private readonly checker: Checker,
    unit: Unit,
    links: Links,
  ) {
    this.signatures = new Signatures(checker, structuresOf(checker), unit);
    this.writer = new TypeWriter(links);
    this.definitions = new DefinitionWriter(checker, links, structuresOf(checker), this.writer);
  }

  definition(def: Definition): t.Statement[] {
    return this.definitions.write(def);
  }

  /** A function's parameters and result, and each parameter's name in Ori. Undefined for a constant. */
  signature({ kind, global }: Declaration): (ReturnType<TypeWriter["signature"]> & { labels: string[] }) | undefined {
    const type = this.signatures.of(global);
    this.writer.nextDeclaration();
    return kind === "function" && type.kind === "callable"
      ? { ...this.writer.signature(type), labels: type.params.map(({ name }) => name) }
      : undefined;
  }

  /** `None` is only its tag, which makes it an `Option` of every type. */
  constant(declaration: Declaration): t.TSTypeAnnotation | undefined {
    const tag = openVariant(declaration, this.signatures.of(declaration.global));
    const type = this.signatures.of(declaration.global);
    if (tag !== undefined) return annotation(literalOf([tagSignature(tag)]));
    return is(type, "trusted") ? undefined : annotation(this.writer.type(type));
  }

  /** The same declaration, and what to add to it as it is written. */
  annotate(declaration: Declaration): [Declaration, Annotations] {
    const { origin, global } = declaration;
    const def = origin && "clauses" in origin ? origin : undefined;
    const translator = new Translator(this.checker, def?.signature().scope.predicates);
    const notes = new Notes(this.signatures, translator, this.writer);
    const type = this.signatures.of(global);
    this.writer.nextDeclaration();
    if (declaration.kind === "function")
      return [type.kind === "callable" ? annotateRoutine(notes, declaration, type) : declaration, notes];
    return [
      {
        ...declaration,
        value: (origin && "fields" in origin ? check : assigned)(notes, declaration.value, type).value,
      },
      notes,
    ];
  }
}

function openVariant({ origin }: Declaration, type: Ts): string | undefined {
  return origin && "fields" in origin && type.kind === "applied" && type.args.length > 0 ? origin.name : undefined;
}
