/** A reference from doc comments. It reads resolved modules, and needs no types. */
export { type Contents, contentsOf, isBlank, itemsIn } from "./contents.ts";
export { EXAMPLE_PREFIX, examplePrograms, exampleTests, importOfAll } from "./examples.ts";
export { indexOf, pageOf, withIteratorsNamed } from "./markdown.ts";
