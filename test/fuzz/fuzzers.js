// A fuzzer has `cases`, an arbitrary; `check`, which throws on a fault; `describe`; and the `runs` of its quick form.
import programs from "./programs.js";

/** `share` is its part of a long search's time. */
export const FUZZERS = {
  programs: { ...programs, share: 10 },
};
