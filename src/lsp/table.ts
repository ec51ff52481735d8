/** Keeps what the checker says of each file. */
import type { CallTarget, Recorder, Referent, Search, Type, TypeParam } from "../check/index.ts";
import type { SourceFile, Span } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";

export interface Call {
  readonly span: Span;
  readonly target: CallTarget;
  readonly args: readonly Ast.Argument[];
  readonly skipped: number;
}

export class Records {
  readonly names: (readonly [Ast.Name, Referent])[] = [];
  readonly typeParameters: (readonly [Ast.Name, TypeParam])[] = [];
  readonly expressions: (readonly [Ast.Expression, Type])[] = [];
  readonly calls: Call[] = [];
}

/** Takes the records of a body that is only being tried out. */
export interface Trial {
  readonly records: Records;
  owns(span: Span): boolean;
}

export class Table implements Recorder {
  readonly declarations = new WeakMap<TypeParam, Ast.Name>();
  trial?: Trial;
  /** A search holds the whole state of its body, so none is kept. */
  onSearch?: (name: Ast.Name, search: Search) => void;
  private readonly files = new WeakMap<SourceFile, Records>();

  of(file: SourceFile): Records {
    const known = this.files.get(file);
    if (known) return known;
    const records = new Records();
    this.files.set(file, records);
    return records;
  }

  name(name: Ast.Name, referent: Referent): void {
    this.at(name.span).names.push([name, referent]);
  }

  typeParameter(declaration: Ast.Name, param: TypeParam): void {
    this.declarations.set(param, declaration);
    this.at(declaration.span).typeParameters.push([declaration, param]);
  }

  expression(node: Ast.Expression, type: Type): void {
    this.at(node.span).expressions.push([node, type]);
  }

  search(name: Ast.Name, search: Search): void {
    this.onSearch?.(name, search);
  }

  call(span: Span, target: CallTarget, args: readonly Ast.Argument[], skipped: number): void {
    this.at(span).calls.push({ span, target, args, skipped });
  }

  private at(span: Span): Records {
    return this.trial?.owns(span) ? this.trial.records : this.of(span.file);
  }
}
