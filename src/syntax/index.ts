export type * as Ast from "./ast.ts";
export { type Comment, type ConcreteNode, type ConcreteTree, concreteTree } from "./concrete.ts";
export { splitMessage } from "./declaration-actions.ts";
export { type Doc, docAbove, docAtTop, memberDoc } from "./docs.ts";
export { blockOfArguments } from "./expression-actions.ts";
export { BRACE_HELP } from "./habits.ts";
export { followsFromSyntaxError, invalidSyntaxIn, type ParsedFile, parse, parseGenerated } from "./parse.ts";
export { precedenceOf } from "./precedence.ts";
export { findAll, rootName, walk } from "./walk.ts";
