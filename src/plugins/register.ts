import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

process.setSourceMapsEnabled(true);
register("./register-hooks.js", import.meta.url, { data: isMainThread });
