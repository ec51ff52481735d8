/** Where in the standard library a name that is not in scope can be found. */
import standardSources from "#std";
import { didYouMean, quoted } from "../diagnostics/index.ts";

const DECLARED = /\bpub (?:@|type |trait |let \$)(\w+)/g;

/** Each with the names that it declares. One that only passes on another's is left out. */
let declaring: (readonly [module: string, names: readonly string[]])[] | undefined;

function declaringModules(): NonNullable<typeof declaring> {
  declaring ??= Object.entries(standardSources)
    .map(([module, text]) => [module, [...text.matchAll(DECLARED)].map(([, name]) => name)] as const)
    .filter(([module, names]) => module !== "std.prelude" && names.length > 0);
  return declaring;
}

export function importHint(name: string): string | undefined {
  const uses = declaringModules().flatMap(([module, names]) =>
    names.includes(name) ? `use ${module} { ${name} }` : [],
  );
  return uses.length > 0 ? `import it: ${quoted(uses, "or")}` : undefined;
}

export function moduleHint(path: string): string {
  if (!path.startsWith("std.")) return 'a file is imported by a quoted path, as in `use "./name"`';
  const modules = declaringModules().map(([module]) => module);
  const last = (module: string): string => module.slice(module.lastIndexOf(".") + 1);
  const near = modules.find((module) => last(path).startsWith(last(module)));
  return near
    ? `did you mean \`${near}\`?`
    : (didYouMean(path, modules) ?? `the standard modules are ${quoted(modules.sort())}`);
}
