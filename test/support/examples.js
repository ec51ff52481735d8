// What the examples print, and a way to try one outside the checkout.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { folderWith, root } from "./programs.js";

export const RECEIPTS = "to pay: 12.05\ncannot sell 0 tea\nthe basket is empty\n";
export const MEETINGS = 'cannot read "noon"\n12 is after 11\nfree from 10 to 13\nfree from 16 to 17\n';

/** Without what running the example in place may have left. */
export function copyOfExample(name) {
  const folder = folderWith();
  const isSource = (path) => !/^(?:node_modules|dist|package|package-lock\.json|.*\.d\.ori\.ts)$/.test(basename(path));
  cpSync(join(root, "examples", name), folder, { recursive: true, filter: isSource });
  return folder;
}

/** A copy that has this checkout, and its esbuild, as its packages. */
export function linkedExample(name) {
  const folder = copyOfExample(name);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/ori2js"), "junction");
  symlinkSync(join(root, "node_modules/esbuild"), join(folder, "node_modules/esbuild"), "junction");
  return folder;
}
