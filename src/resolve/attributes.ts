import { didYouMean, type Report } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";

type Attributed = Ast.Declaration | Ast.Member | Ast.ExternType;

/** The kinds of declaration that take each attribute. */
const PLACES: Readonly<Record<string, readonly Attributed["kind"][] | "anywhere">> = {
  target: "anywhere",
  cfg: "anywhere",
  derive: ["type"],
  json: ["type"],
  convert: ["extern", "type"],
  // Layout means nothing in JavaScript, and no program can observe it.
  repr: ["type"],
  skip: ["function"],
  fail: ["function"],
  compile_fail: ["function"],
  tailrec: ["function"],
  inline: ["function"],
  no_inline: ["function"],
  cold: ["function"],
  overload: ["function"],
};

const BARE = new Set(["tailrec", "inline", "no_inline", "cold", "overload"]);

/** These bind the standard library to the compiler and the runtime; runtime-js/std/README.md explains them. */
const STANDARD_ONLY = new Set([
  "js",
  "forward",
  "alias",
  "delays",
  "discardable",
  "fallback",
  "opaque",
  "not_sendable",
  "missing",
  "stream",
  "streams",
  "task",
  "cancels",
  "pattern",
  "twin",
  "calls",
]);

export function findAttribute(node: Ast.Modifiers, name: string): Ast.Attribute | undefined {
  return node.attributes.find((attribute) => attribute.name === name);
}

/** The string argument with this label, or the unlabelled one. */
export function attributeText(attribute: Ast.Attribute | undefined, label?: string): string | undefined {
  const value = attribute?.args.find((arg) => arg.label?.text === label)?.value;
  return value?.kind === "string" ? value.value : undefined;
}

export function checkAttributes(node: Attributed, isStandard: boolean, report: Report): void {
  // What was made of an extern type is checked as it was written, with its block.
  if ("extern" in node && node.extern) return;
  if (node.kind === "extern") for (const type of node.types) checkAttributes(type, isStandard, report);
  for (const { name, span } of node.attributes) {
    if (isStandard && STANDARD_ONLY.has(name)) continue;
    const places = Object.hasOwn(PLACES, name) ? PLACES[name] : undefined;
    if (!places) {
      report("attribute", span, `unknown attribute \`#${name}\``, { help: didYouMean(name, Object.keys(PLACES)) });
    } else if (places !== "anywhere" && !places.includes(node.kind)) {
      const place = places[0] === "extern" ? "an `extern` block" : `a ${places[0]}`;
      report("attribute", span, `\`#${name}\` belongs on ${place}`, { help: `move it above ${place}` });
    }
  }
  if ("members" in node && node.kind !== "capset") {
    for (const member of node.members) {
      checkAttributes(member, isStandard, report);
      const overload = node.kind !== "extern" && findAttribute(member, "overload");
      if (overload)
        report("attribute", overload.span, "a method cannot be overloaded", {
          help: "implement a generic trait once for each type",
        });
    }
  }
  const inline = findAttribute(node, "inline");
  const opposite = findAttribute(node, "no_inline") ?? findAttribute(node, "cold");
  if (inline && opposite) {
    report("attribute", opposite.span, `\`#${opposite.name}\` contradicts \`#inline\``, {
      help: "remove one of them",
      note: { span: inline.span, message: "this asks for the opposite" },
    });
  }
  for (const { name, args, span } of node.attributes)
    if (args.length > 0 && (BARE.has(name) || (name === "convert" && node.kind === "extern")))
      report("attribute", span, `\`#${name}\` takes no arguments`, { help: `write \`#${name}\`` });
}
