/** Where in the standard library a name that is not in scope can be found. */
import standardSources from "#std";
import { didYouMean, quoted } from "../diagnostics/index.ts";

let homes: Map<string, string> | undefined;

export function importHint(name: string): string | undefined {
  homes ??= new Map(
    Object.entries(standardSources)
      .filter(([module]) => module !== "std.prelude")
      .reverse()
      .flatMap(([module, text]) =>
        [...text.matchAll(/\bpub (?:@|type |trait |let \$)(\w+)/g)].map(([, found]) => [found, module] as const),
      ),
  );
  return homes.has(name) ? `import it: \`use ${homes.get(name)} { ${name} }\`` : undefined;
}

export function moduleHint(path: string): string {
  if (!path.startsWith("std.")) return 'a file is imported by a quoted path, as in `use "./name"`';
  const modules = Object.keys(standardSources).filter((module) => module !== "std.prelude");
  const last = (module: string): string => module.slice(module.lastIndexOf(".") + 1);
  const near = modules.find((module) => last(path).startsWith(last(module)));
  return near
    ? `did you mean \`${near}\`?`
    : (didYouMean(path, modules) ?? `the standard modules are ${quoted(modules.sort())}`);
}
