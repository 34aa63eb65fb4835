// Installs unbin in each way that docs/installation.md gives, in a temporary folder, and uses it there. It needs git,
// Node, npm and the npm registry, so it is apart from the other tests: deno run -A test/install/check.ts
// The tarball is of the working tree. The clone and the installation from git are of the last commit.
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Kernel } from "../../lib/notebook/kernel.ts";
import { errorOf } from "../../lib/notebook/outputs.ts";
import { ROWS, sumOf, tryCommands, tryUngroup } from "./commands.ts";
import { allExamples, examplesIn, ROOT } from "./examples.ts";
import { tryOutputs } from "./outputs.ts";
import { tryReaders } from "./readers.ts";
import { filesIn, pagesWithCommands, tryPage } from "./shell_examples.ts";
import { copyScript, install, read, run, trial, write } from "./steps.ts";

const top = realpathSync(mkdtempSync(join(tmpdir(), "unbin-install-")));
const [packed, fromGit, frames, clone, linked] = ["packed", "git", "frames", "clone", "linked"].map((name) =>
  join(top, name)
);
const TYPESCRIPT = /typescript@[\d.]+/.exec(read(ROOT, "packaging/build.js"))![0];
const DENO = ["npx", "-y", `deno@${Deno.version.deno}`];

/** The one block of a page that has this fence and this text. */
function blockOf(page: string, info: string, text: string) {
  const blocks = examplesIn(read(ROOT, "docs", page), info).filter(({ code }) => code.includes(text));
  assert.equal(blocks.length, 1, `blocks of ${page} with ${text}`);
  return blocks[0].code;
}

/** Type-checks the examples against the installed declarations, and runs them on Node. They cover every method. */
async function tryExamples(folder: string) {
  const examples = allExamples().filter(({ code }) => code.includes('from "unbin"'));
  const paths = examples.map(({ file, line, code }) => {
    const place = `examples/${file}/${line}`;
    for (const [name, text] of Object.entries(filesIn(read(ROOT, file)))) write(folder, `${place}/${name}`, text);
    return write(folder, `${place}/example.ts`, code);
  });
  const typed = `import { fit } from "unbin";
    // @ts-expect-error: were the library untyped, this would pass.
    await fit("prior", 1, 2);`;
  write(folder, "examples/typed.ts", typed);
  const compilerOptions = { module: "NodeNext", target: "ES2023", strict: true, types: [] };
  write(folder, "tsconfig.json", JSON.stringify({ compilerOptions, include: ["examples"] }));
  await run(folder, ["npx", "--yes", "--package", TYPESCRIPT, "tsc"]);
  const scripts = paths.map((path) => path.replace(/ts$/, "js"));
  await run(folder, ["node", copyScript(folder, "run_examples.js"), join(folder, "report.json"), ...scripts]);
  const errors = JSON.parse(read(folder, "report.json"));
  assert.deepEqual(errors, examples.map(() => null));
}

/** Node finds a lazily loaded package only when it is used, so load them all. */
async function tryDependencies(folder: string) {
  const { dependencies } = JSON.parse(read(ROOT, "package.json"));
  // These two are read as files, which drawing a figure tries.
  const names = Object.keys(dependencies).filter((name) => !/^(plotly|dejavu)/.test(name));
  await run(folder, ["node", write(folder, "load.js", names.map((name) => `import "${name}";`).join("\n"))]);
  for (const name of ["@duckdb", "danfojs", "typescript", "fast-check"]) {
    assert.ok(!existsSync(join(folder, "node_modules", name)), `${name} was installed`);
  }
}

async function tryNotebook(folder: string) {
  await using kernel = await Kernel.start({ cwd: folder });
  const messages = await kernel.execute(blockOf("installation.md", "ts", "plot("), 120);
  assert.equal(errorOf(messages), undefined);
  assert.ok(messages.some(({ content }) => content.data?.["image/png"]), "no figure was shown");
}

async function tryFrames(folder: string) {
  const checks = `
    import assert from "node:assert/strict";
    assert.ok(years instanceof DataFrame);
    assert.deepEqual(years.columns, ["from", "to", "estimate", "lower", "upper"]);
    assert.equal(years.shape[0], 100);
    const young = years.query(years["to"].le(15))["estimate"].sum();
    assert.ok(Math.abs(young - bands["people"].values[0]) < 1e-6, "the first band is not kept");
    assert.ok(Math.abs(years["estimate"].sum() - bands["people"].sum()) < 1e-6, "the total is not kept");`;
  await run(folder, ["node", write(folder, "example.js", blockOf("tables.md", "ts ignore", "danfojs") + checks)]);
}

/** The tasks, for someone who has only Node. */
async function tryClone() {
  await run(top, ["git", "clone", "--quiet", ROOT, clone]);
  const task = (...args: string[]) => run(clone, [...DENO, "task", ...args]);
  await task("start", "robot-speed", "--out", join(top, "results"));
  assert.ok(readdirSync(join(top, "results")).includes("index.html"));
  assert.match((await task("test", "--filter", "the version is the same")).stdout, /[1-9]\d* passed/);
  const rows = write(top, "rows.csv", ROWS);
  const { stdout, stderr } = await task("unbin", "bin", rows, "--x", "x", "--bins", "5", "--engine", "duckdb");
  assert.match(stderr, /with DuckDB/);
  assert.equal(sumOf(stdout, "count"), 60);
  assert.equal((await run(clone, ["git", "status", "--porcelain"])).stdout, "");
  assert.ok(!existsSync(join(clone, "node_modules")));
}

async function tryTarball() {
  let tarball = "";
  const installed = await trial("a tarball is packed and installs", async () => {
    await run(ROOT, [Deno.execPath(), "task", "pack", "--pack-destination", top]);
    tarball = join(top, readdirSync(top).find((name) => name.endsWith(".tgz"))!);
    await install(packed, "--engine-strict", tarball);
  });
  if (!installed) return;
  const withFrames = trial("a danfojs frame goes in, and one comes back", async () => {
    await install(frames, "--ignore-scripts", tarball, "danfojs@1.1.2");
    await tryFrames(frames);
  });
  await trial("it brings only what it needs, and all of that loads", () => tryDependencies(packed));
  const installedCommand = [join(packed, "node_modules/.bin/unbin")];
  await trial("every command has an example, and writes with every output flag", () => tryOutputs(installedCommand));
  await trial("every command gives the right numbers", () => tryCommands(packed));
  await trial("every format of file is read", () => tryReaders(packed));
  await trial("both kinds of worker run", () => run(packed, ["node", copyScript(packed, "workers.js")]));
  await trial("the examples of the docs pass tsc, and run on Node", () => tryExamples(packed));
  await trial("a notebook imports the installed package", () => tryNotebook(packed));
  await withFrames;
}

async function tryGit() {
  await trial("it installs from git", async () => {
    await install(fromGit, `git+${pathToFileURL(ROOT)}`);
    await tryUngroup(fromGit);
    await run(fromGit, ["node", copyScript(fromGit, "workers.js")]);
    assert.match(read(fromGit, "node_modules/unbin/dist/mod.d.ts"), /gp\/mod\.js/);
  });
  await trial("the tasks work in a fresh clone, and leave it as it was", tryClone);
  const task = [Deno.execPath(), "task", "--config", join(clone, "deno.json"), "unbin"];
  await trial("every command writes with every output flag through the clone's task", () => tryOutputs(task));
  await trial("the commands of the docs that need a large download run there", async () => {
    for (const page of pagesWithCommands({ ci: true })) {
      if (read(ROOT, page).includes("```sh ci")) await tryPage(page, task, { ci: true });
    }
  });
  await trial("a notebook in another folder imports the clone", async () => {
    write(linked, "deno.json", blockOf("installation.md", "json", "imports").replaceAll("../unbin", "../clone"));
    await tryNotebook(linked);
  });
}

try {
  console.log(`Node ${(await run(top, ["node", "--version"])).stdout.trim()}, Deno ${Deno.version.deno}`);
  await Promise.all([tryTarball(), tryGit()]);
} finally {
  rmSync(top, { recursive: true });
}
