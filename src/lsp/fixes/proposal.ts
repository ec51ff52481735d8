import type { Diagnostic } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import type { Edit } from "../positions.ts";
import type { Program } from "../program.ts";
import type { Workspace } from "../workspace.ts";

export interface Fault {
  readonly workspace: Workspace;
  readonly program: Program;
  readonly module: Module;
  readonly diagnostic: Diagnostic;
}

/** Edits to the fault's file. They are not yet known to help. */
export interface Proposal {
  readonly title: string;
  readonly edits: readonly Edit[];
}

/** What a message has between backticks. */
export function quotedIn(message: string): string[] {
  return [...message.matchAll(/`([^`]*)`/g)].map(([, text]) => text);
}
