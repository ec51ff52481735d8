// Modules that playground/build.js supplies.

declare module "#tour" {
  const examples: readonly Readonly<{ name: string; title: string; text: string }>[];
  export default examples;
}

/** The names of the runtime's modules that need no Node. */
declare module "#web-runtime" {
  const names: readonly string[];
  export default names;
}
