/** Code that `#cfg` or `#target` leaves out has a meaning only under another configuration. */
import { type Configuration, isEnabled } from "../resolve/index.ts";
import { type Ast, type ParsedFile, walk } from "../syntax/index.ts";

const holds = (attributes: readonly Ast.Attribute[], configuration: Configuration): boolean =>
  isEnabled(attributes, configuration, () => {});

/** The given configuration, then enough others to take in every declaration of these files that has the word in it. */
export function configurationsFor(files: readonly ParsedFile[], word: string, given: Configuration): Configuration[] {
  const found = [given];
  const admit = (attributes: readonly Ast.Attribute[]): void => {
    if (found.some((one) => holds(attributes, one))) return;
    const fitting = variationsOf(given, attributes).find((one) => holds(attributes, one));
    if (fitting) found.push(fitting);
  };
  const vary = (change: Partial<Configuration>): void => {
    const varied = { ...given, ...change };
    if (!found.some((one) => JSON.stringify(one) === JSON.stringify(varied))) found.push(varied);
  };
  for (const { items, file } of files) {
    const outer = items.flatMap((item) => (item.kind === "fileAttribute" ? [item.attribute] : []));
    const hasWord = ({ span }: Ast.Item | Ast.Member): boolean => file.text.slice(span.start, span.end).includes(word);
    for (const item of items) {
      if (item.kind === "fileAttribute" || !hasWord(item)) continue;
      admit([...outer, ...item.attributes]);
      for (const member of item.kind !== "capset" && "members" in item ? item.members.filter(hasWord) : [])
        admit([...outer, ...item.attributes, ...member.attributes]);
    }
    // Of `if $target_os == "linux" then a else b` one branch is checked.
    if (!file.text.includes(word)) continue;
    if (/\$(?:debug|release)\b/.test(file.text)) vary({ debug: !given.debug });
    for (const [, name, value] of file.text.matchAll(/\$target_(os|arch|family)\s*[=!]=\s*"(\w+)"/g))
      for (const one of [value, "other"]) vary({ [name]: one });
  }
  return found;
}

/** Each setting as it is, as the attributes name it, or as none of them does. */
function variationsOf(given: Configuration, attributes: readonly Ast.Attribute[]): Configuration[] {
  const named = (setting: string, prefix = "(?:not_|any_)?"): string[] => {
    const values: string[] = [];
    for (const { label, value } of attributes.flatMap(({ args }) => args))
      if (new RegExp(`^${prefix}${setting}$`).test(label?.text ?? ""))
        walk(value, (node) => void (node.kind === "string" && values.push(String(node.value))));
    return values;
  };
  const refused = named("feature", "not_");
  const features = [...given.features, ...named("feature")].filter((feature) => !refused.includes(feature));
  let all: Configuration[] = [given, { ...given, features }].flatMap((one) => [one, { ...one, debug: !one.debug }]);
  for (const setting of ["os", "arch", "family"] as const)
    all = [given[setting], ...named(setting), "other"].flatMap((value) =>
      all.map((one) => ({ ...one, [setting]: value })),
    );
  return all;
}
