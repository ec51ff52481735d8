import { build } from "esbuild";
import ori from "ori2js/esbuild";

await build({
  entryPoints: ["src/app.ts"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "node",
  sourcemap: true,
  plugins: [ori({ declarations: true })],
});
