/** Checks and desugars each body once, when something first asks for it. */

import { desugarBody } from "./desugar/bodies.ts";
import { bodyOfDefault } from "./desugar/defaults.ts";
import { completeSignature } from "./desugar/signatures.ts";
import { checkConstant, checkFunction } from "./infer/bodies.ts";
import type { Context } from "./infer/context.ts";
import { withdrawDiagnostics } from "./infer/context.ts";
import type { Checker } from "./model/checker.ts";
import type { ConstantDef, FunctionDef, Signature } from "./model/definitions.ts";
import type { CheckedBody } from "./model/typed.ts";

type Definition = FunctionDef | ConstantDef;

/** Thrown where working out a signature needs a body that was already being checked when the signature was asked for. */
class Blocked {}

export class BodyStore {
  private readonly typed = new Map<Definition, CheckedBody | undefined>();
  private readonly desugared = new Map<Definition, CheckedBody | undefined>();
  /** Of the bodies that are checked and not yet desugared. */
  private readonly contexts = new Map<Definition, Context>();
  /** The bodies being checked, outermost first. */
  private readonly open: Definition[] = [];
  /** How many of them were open when the signature that is being worked out was asked for. */
  private askedAt = 0;
  /** For a body, the methods whose headers it had to take for their signatures. */
  private readonly guesses = new Map<Definition, FunctionDef[]>();
  private guessCount = 0;

  constructor(private readonly checker: Checker) {}

  typedBody(def: Definition): CheckedBody | undefined {
    if (this.typed.has(def)) {
      const known = this.typed.get(def);
      if (!known && this.open.slice(0, this.askedAt).includes(def)) throw new Blocked();
      return known;
    }
    const { checker } = this;
    const reported = checker.diagnostics.length;
    this.typed.set(def, undefined);
    this.open.push(def);
    try {
      const { checked, cx } = def.kind === "function" ? checkFunction(checker, def) : checkConstant(checker, def);
      this.typed.set(def, checked);
      this.contexts.set(def, cx);
      return checked;
    } catch (error) {
      if (error instanceof Blocked) this.forget(def, reported);
      throw error;
    } finally {
      this.open.pop();
    }
  }

  body(def: Definition): CheckedBody | undefined {
    if (this.desugared.has(def)) return this.desugared.get(def);
    if (def.kind === "function" && def.defaultOf) {
      const method = this.checker.body(def.defaultOf.method);
      return method && this.desugared.set(def, bodyOfDefault(def.defaultOf, method)).get(def);
    }
    let checked = this.typedBody(def);
    // In `@reset (self) -> void = { self.n = 0; self.hook = Counter.reset }` the type of the value rests on this body.
    if (this.guesses.get(def)?.some((method) => method.signature() !== method.header())) {
      this.forget(def, 0);
      checked = this.typedBody(def);
    }
    const cx = this.contexts.get(def);
    if (!checked || !cx) return undefined;
    const { guessCount } = this;
    this.desugared.set(def, undefined);
    let plain: CheckedBody;
    try {
      plain = desugarBody(cx, checked);
    } finally {
      this.desugared.delete(def);
    }
    // A constant in a type is run while other bodies are open. What rests on a guess serves that run, but not the output.
    if (this.guessCount > guessCount && this.open.length > 0) return plain;
    this.contexts.delete(def);
    this.desugared.set(def, plain);
    return plain;
  }

  completeSignature(def: FunctionDef): Signature | undefined {
    const { askedAt, open } = this;
    this.askedAt = open.length;
    try {
      return completeSignature(this.checker, def);
    } catch (error) {
      if (!(error instanceof Blocked)) throw error;
      this.guessCount++;
      const asker = open[open.length - 1];
      this.guesses.set(asker, [...(this.guesses.get(asker) ?? []), def]);
      return undefined;
    } finally {
      this.askedAt = askedAt;
    }
  }

  private forget(def: Definition, reportedBefore: number): void {
    this.typed.delete(def);
    this.guesses.delete(def);
    withdrawDiagnostics(this.checker, def, reportedBefore);
  }
}
