// Serves the page, and builds it again whenever it is loaded. The port is the first argument.
import { context } from "esbuild";
import ori from "ori2js/esbuild";

const builder = await context({
  entryPoints: ["page.js"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  sourcemap: true,
  write: false,
  plugins: [ori()],
});
const { port } = await builder.serve({ servedir: ".", host: "127.0.0.1", port: Number(process.argv[2] ?? 8000) });
console.log(`http://127.0.0.1:${port}/`);
