import type { Analysis } from "../../compile/index.ts";
import type { Span } from "../../diagnostics/index.ts";
import { lookupValue } from "../../resolve/index.ts";

/** Gathers, over the files of a test run, the functions that no test names with `tests @name`. */
export class Coverage {
  private readonly declared = new Map<string, { readonly name: string; readonly span: Span }>();
  private readonly tested = new Set<string>();

  add({ graph }: Analysis): void {
    const [module] = graph.entries;
    const keyOf = ({ file, start }: Span): string => `${file.path}:${start}`;
    for (const { name, extern } of module.functions)
      if (name.text !== "main" && !extern) this.declared.set(keyOf(name.span), { name: name.text, span: name.span });
    for (const target of module.tests.flatMap(({ clauses }) => clauses[0].targets)) {
      const symbol = target.length === 1 ? lookupValue(module, target[0].text) : undefined;
      for (const one of symbol?.kind === "overloads" ? symbol.functions : symbol?.kind === "function" ? [symbol] : [])
        this.tested.add(keyOf(one.name.span));
    }
  }

  untested(): { readonly name: string; readonly span: Span }[] {
    return [...this.declared].flatMap(([key, found]) => (this.tested.has(key) ? [] : [found]));
  }
}
