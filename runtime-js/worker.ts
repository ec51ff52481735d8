// What a thread of the pool starts with when the modules are not bundled: it imports each by its URL.
import { serve } from "./tasks.ts";

serve(async (url) => (await import(url)).$portable);
