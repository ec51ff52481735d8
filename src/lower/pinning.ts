import { isMadeWith, type Type } from "../check/index.ts";
import { call, literal, runtime } from "./build.ts";
import type { Value } from "./ir.ts";
import { staysOnThread } from "./suspension.ts";

const CHANNEL_ENDS = new Set(["Producer", "CloneableProducer", "Consumer", "CloneableConsumer"]);

function isChannelEnd(type: Type): boolean {
  return (
    type.kind === "named" && type.def.symbol?.module.standardName === "std.prelude" && CHANNEL_ENDS.has(type.def.name)
  );
}

/** Whether a result of this type must be made on the thread that wants it. For a channel's end, only the host knows. */
export function pinningOf(type: Type | undefined): Value {
  if (!type || staysOnThread(type)) return literal(type !== undefined);
  return isMadeWith(type, isChannelEnd) ? call(runtime("pinsChannels", "tasks"), []) : literal(false);
}
