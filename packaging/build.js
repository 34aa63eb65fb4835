// Transpiles lib/ into dist/, file by file, because workers load their modules by URL. npm runs this before it packs
// the checkout or installs it from git. Types are checked by `deno task check`.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

rmSync("dist", { recursive: true, force: true });

// By npx, so that packing needs no node_modules. It must not inherit the --global or --dry-run of the npm that runs us.
const env = { ...process.env, npm_config_global: "false", npm_config_dry_run: "false" };
execSync("npx --yes --package typescript@5.9.3 tsc --project packaging", { env, stdio: "inherit" });

// tsc leaves "./name.ts" in declarations, though the package has no such file.
for (const name of readdirSync("dist", { recursive: true }).filter((name) => name.endsWith(".d.ts"))) {
  const path = join("dist", name);
  writeFileSync(path, readFileSync(path, "utf8").replace(/("\.\.?\/[^"]+)\.ts"/g, '$1.js"'));
}
