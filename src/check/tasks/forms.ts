import { fail } from "../context.ts";
import type { Form } from "../special-forms.ts";

const refuse =
  (name: string): Form =>
  (cx, { span }) =>
    fail(cx, "unsupported", span, `\`${name}\` is not supported yet`);

export const CONCURRENCY_FORMS: Readonly<Record<string, Form>> = Object.fromEntries(
  ["parallel", "spawn", "timeout", "nursery"].map((name) => [name, refuse(name)]),
);
