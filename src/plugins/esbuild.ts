import type { PluginBuild } from "esbuild";
import type declared from "../../types/esbuild.js";
import { checkOptions, esbuildPlugin, Loader, RULES, settingsOf } from "../project/index.ts";

const ori: typeof declared = (options = {}) => {
  checkOptions(options, RULES);
  return {
    name: "ori",
    setup(bundler: PluginBuild) {
      // One plugin object may serve several builds at once, so each has a loader of its own.
      const loader = new Loader(settingsOf(options));
      bundler.onStart(() => loader.refresh());
      return esbuildPlugin(loader).setup(bundler);
    },
  };
};

export default ori;
