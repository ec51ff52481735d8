/** What the browser's bundle has in the place of Node's globals. */

/** `#target(os: "browser")` holds. */
const noProcess = {
  cwd: () => "/",
  platform: "browser",
  arch: "unknown",
  env: {},
  execArgv: [],
  versions: {},
  features: {},
};
const noBuffer = { from: (text: string) => new TextEncoder().encode(text), isBuffer: () => false };

export { noBuffer as Buffer, noProcess as process };
