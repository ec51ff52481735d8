// A fuzzer has `cases`, an arbitrary; `check`, which throws on a fault; `describe`; and the `runs` of its quick form.
// `round` is how many cases one thread of the long search tries, if not five times that.
import aliases from "./aliases.js";
import ints from "./ints.js";
import keyed from "./keyed.js";
import matches from "./matches.js";
import mutations from "./mutations.js";
import programs from "./programs.js";
import strings from "./strings.js";
import versions from "./versions.js";

/** `share` is its part of a long search's time. */
export const FUZZERS = {
  programs: { ...programs, share: 20 },
  mutations: { ...mutations, share: 8 },
  aliases: { ...aliases, share: 6 },
  matches: { ...matches, share: 3 },
  ints: { ...ints, share: 1 },
  strings: { ...strings, share: 0.5 },
  keyed: { ...keyed, share: 0.5 },
  versions: { ...versions, share: 1 },
};
