/** `ori2js/browser` is the Node entry itself, bundled with the stand-ins of no-machine.ts for Node's modules. */
export { compile } from "../plugins/api.ts";
