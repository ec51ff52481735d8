import type { SignatureHelp } from "vscode-languageserver";
import type { CallTarget } from "../check/index.ts";
import { showType } from "../check/queries.ts";
import type { SourceFile } from "../diagnostics/index.ts";
import { functionEntity } from "./entities.ts";
import { markdown, showDoc } from "./hover.ts";
import { insertion } from "./positions.ts";
import { PROBE, probe } from "./probe.ts";
import { type Heading, headingOf, showHeading, variantHeading } from "./signatures.ts";
import type { Call } from "./table.ts";
import type { Workspace } from "./workspace.ts";

/** The labels of each parameter. */
export function labelsOf(target: CallTarget): (readonly string[])[] {
  if (target.kind === "value") return target.type.params.map(() => []);
  if (target.kind === "function") return target.def.header().params.map(({ labels }) => labels);
  return target.variant?.fields.map(({ name }) => [name]) ?? [[]];
}

/** The parameter that each argument is for, as far as a call that is unfinished can say. */
export function positionsOf({ target, args, skipped }: Call): number[] {
  const labels = labelsOf(target);
  const named = args.map(({ label }) => (label ? labels.findIndex((names) => names.includes(label.text)) : -1));
  const free = [...labels.keys()].filter((at) => at >= skipped && !named.includes(at));
  const isVariadic = target.kind === "function" && target.def.header().params.at(-1)?.variadic;
  return named.map((at) => (at >= 0 ? at : (free.shift() ?? labels.length - (isVariadic ? 1 : 0))));
}

function headingFor(target: CallTarget): Heading {
  if (target.kind === "function") return headingOf(target.def);
  if (target.kind === "value") {
    const { params, result } = target.type;
    return { before: "(", params: params.map((param) => showType(param)), after: `) -> ${showType(result)}` };
  }
  if (target.variant) return variantHeading(target.variant);
  const shape = target.type.def.shape();
  return {
    before: `${target.type.def.name}(`,
    params: shape.kind === "newtype" ? [showType(shape.inner)] : [],
    after: ")",
  };
}

export function signatureHelp(workspace: Workspace, file: SourceFile, offset: number): SignatureHelp | null {
  // An argument that is not begun is given a stand-in, so that there is one to be in.
  const isEmpty =
    /[(,:]\s*$/.test(file.text.slice(Math.max(0, offset - 200), offset)) &&
    /^[ \t]*(?:[\n),]|$)/.test(file.text.slice(offset, offset + 200));
  // Otherwise any change in the body will do, to have it checked alone.
  const lineEnd = `${file.text}\n`.indexOf("\n", offset);
  const found = probe(workspace, file, isEmpty ? insertion(offset, PROBE) : insertion(lineEnd, " "));
  const startOf = ({ label, value }: Call["args"][number]): number => (label ?? value).span.start;
  const isAround = ({ span, args }: Call): boolean => {
    const first = args.find(({ value }) => value.kind !== "piped");
    if (!first || span.file.path !== file.path) return false;
    const opening = span.file.text.lastIndexOf("(", startOf(first) - 1);
    const isClosed = span.file.text[span.end - 1] === ")" && span.end > args[args.length - 1].value.span.end;
    return opening >= span.start && opening < offset && (offset < span.end || (!isClosed && offset === span.end));
  };
  const [call] = (found?.calls ?? [])
    .filter(isAround)
    .sort((a, b) => a.span.end - b.span.end || b.span.start - a.span.start);
  if (!call) return null;
  const { target, args } = call;
  const active = args.findLastIndex((arg) => arg.value.kind !== "piped" && startOf(arg) <= offset);
  const heading = headingFor(target);
  const doc = target.kind === "function" ? functionEntity(target.def).doc?.() : undefined;
  let start = heading.before.length;
  const parameters = heading.params.map((text, at) => {
    const label: [number, number] = [start, start + text.length];
    start += text.length + ", ".length;
    return { label, documentation: doc?.members.get(labelsOf(target)[at]?.[0]) };
  });
  const documentation = doc && showDoc({ ...doc, members: new Map() });
  return {
    signatures: [
      { label: showHeading(heading), parameters, documentation: documentation ? markdown(documentation) : undefined },
    ],
    activeSignature: 0,
    activeParameter: positionsOf(call)[Math.max(0, active)],
  };
}
