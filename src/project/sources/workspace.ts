/** A compiler session over the file system. */
import { type Checked, type GeneratedModule, type GenerateOptions, Session } from "../../compile/index.ts";
import type { Configuration, Host } from "../../resolve/index.ts";
import type { ParsedFile } from "../../syntax/index.ts";
import { diagnosticOf } from "../base/messages.ts";
import { identityOf } from "./identity.ts";
import { resolveImport } from "./imports.ts";
import { readSource } from "./reading.ts";

export interface Compiled extends Pick<Checked, "diagnostics" | "usesTasks"> {
  /** Each after those it imports. Undefined if there are errors. */
  readonly modules?: readonly GeneratedModule[];
  /** The files whose change, arrival or removal could alter the result. */
  readonly inputs: readonly string[];
}

export class Workspace {
  private readonly session: Session;
  private readonly parsed = new Map<string, ParsedFile>();

  /** With `isPiecemeal` a program is compiled one file at a time, so a file in no package goes by its whole path. */
  constructor(
    configuration: Configuration,
    private readonly isPiecemeal = false,
  ) {
    this.session = new Session(configuration);
  }

  /** Files are compared by their text, because a time stamp can miss a quick second edit. */
  compile(paths: readonly string[], optionsFor: (usesTasks: boolean) => GenerateOptions): Compiled {
    const inputs = new Set<string>();
    const host: Host = {
      resolve: (importer, specifier) => resolveImport(importer, specifier, (path) => inputs.add(path)),
      load: (path) => {
        const parsed = readSource(
          path,
          this.parsed.get(path),
          identityOf(path) ?? (this.isPiecemeal ? path : undefined),
        );
        this.parsed.set(path, parsed);
        inputs.add(path);
        return parsed;
      },
    };
    try {
      const { diagnostics, usesTasks, generate } = this.session.check(paths, host);
      return { diagnostics, usesTasks, modules: generate(optionsFor(usesTasks)), inputs: [...inputs] };
    } catch (error) {
      return { diagnostics: [diagnosticOf(error)], usesTasks: false, inputs: [...inputs] };
    }
  }
}
