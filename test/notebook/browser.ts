/**
 * Runs notebooks in Jupyter Notebook 6 in headless Chromium, and checks what a reader would see. It needs both programs,
 * so it is no part of `deno task test`. No notebook is saved. Debian has them as jupyter-notebook and chromium; it
 * cannot drive JupyterLab. With no name it runs a small sample, and `--all` adds every notebook.
 *
 *     deno run -A test/notebook/browser.ts [NAME…] [--all] [--screenshots DIR]
 */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { type Browser, chromium, type Page } from "playwright-core";
import { readNotebook, sourceOf } from "../../lib/notebook/document.ts";
import { findNotebooks } from "../../lib/notebook/find.ts";
import { startJupyter } from "../../lib/notebook/jupyter.ts";
import { ROOT } from "../../lib/notebook/kernel_spec.ts";
import { scratch, writeNotebook } from "./helpers.ts";

const RUN_MS = 600_000, DRAW_MS = 30_000;

const SAMPLE = [
  "# A sample\n\nThe total over a bin is $F(s, t) = \\int_s^t f(x)\\,dx$.",
  'import { chart, progress, table } from "../../lib/display/mod.ts";',
  `chart({ title: "Simulated ages", x: "Age (years)", y: "People per year" }, [
  { kind: "bins", name: "Bands", from: [0, 10], to: [10, 30], height: [4, 6] },
  { kind: "line", name: "Estimate", x: [0, 15, 30], y: [3, 6, 5] },
])`,
  'table([{ band: "0–9", people: 40 }, { band: "10–29", people: 120 }])',
  `const onProgress = progress("Counting");
for (let done = 1; done <= 20; done++) {
  await new Promise((resolve) => setTimeout(resolve, 100));
  onProgress(done, 20);
}`,
];

// Code for the page is given as text, since it runs against the browser's globals and not Deno's.

/** Clicks "Run All" on a cleared notebook, and watches for a progress bar that is part of the way along. */
const RUN_ALL = `{
  const { notebook } = Jupyter;
  notebook.set_autosave_interval(0);
  notebook.save_notebook = () => Promise.resolve();
  notebook.clear_all_output();
  for (const cell of notebook.get_cells()) cell.scroll_output = () => {};
  new MutationObserver(() => window.barMoved ||= /░ \\d+%/.test(notebook.container[0].textContent))
    .observe(notebook.container[0], { childList: true, subtree: true });
  document.querySelector("#run_all_cells a").click();
}`;

const FINISHED = `Jupyter.notebook.get_cells().every((cell) => cell.input_prompt_number !== "*") ||
  !!document.querySelector(".output_error, .modal.in")`;

/** For each cell, what the kernel sent and what is on the screen. */
const SURVEY = `Jupyter.notebook.get_cells().map((cell) => {
  const all = (selector) => [...cell.element[0].querySelectorAll(selector)];
  const seen = (selector) => all(selector).filter((node) => node.getBoundingClientRect().height > 5);
  const drawn = (area) => [...area.querySelectorAll("img, svg")].some((node) =>
    node.naturalWidth !== 0 && node.getBoundingClientRect().height > 50);
  return {
    outputs: cell.output_area?.outputs ?? [],
    // MathJax sets a macro that it does not know in red.
    errors: all(".output_error, .js-error, .MathJax_Error, .merror, .noError, .MathJax .mtext[style*='color: red']")
      .map((node) => node.textContent),
    figure: all(".output_area").filter(drawn).length,
    table: seen(".output_area table").length,
    formula: seen(".MathJax").length,
    bar: seen(".output_area pre").filter((node) => /█ 100%/.test(node.textContent)).length,
  };
})`;

const KINDS = ["figure", "table", "formula", "bar"] as const;
type Counts = Record<typeof KINDS[number], number>;
type Sent = { data?: Record<string, unknown> };
type Seen = Counts & { outputs: Sent[]; errors: string[] };

function countsOf(outputs: Sent[], markdown = ""): Counts {
  const count = (mime: string, pattern: RegExp) =>
    outputs.filter(({ data }) => pattern.test(String(data?.[mime] ?? ""))).length;
  return {
    figure: count("image/png", /./),
    table: count("text/html", /<table/),
    formula: markdown.replace(/```[^]*?```|`[^`]*`|\\\$/g, "").match(/\$\$[^$]+\$\$|\$[^$]+\$/g)?.length ?? 0,
    bar: count("text/plain", /[█░] \d+%/),
  };
}

/** What is wrong with the page. Whatever was sent must show, and so must the figures and tables of the saved file. */
async function faults(page: Page, path: string): Promise<{ wrong: string[]; totals: Counts }> {
  const { cells } = await readNotebook(path), survey: Seen[] = await page.evaluate(SURVEY);
  const totals = { figure: 0, table: 0, formula: 0, bar: 0 };
  const wrong = survey.flatMap((seen, i) => {
    const sent = countsOf(seen.outputs, cells[i].cell_type === "markdown" ? sourceOf(cells[i]) : "");
    // Whether a bar appears at all depends on the machine's speed.
    const saved = { ...countsOf((cells[i].outputs ?? []) as Sent[]), bar: 0 };
    const missing = KINDS.filter((kind) => seen[kind] < Math.max(sent[kind], saved[kind]));
    for (const kind of KINDS) totals[kind] += seen[kind];
    return [...seen.errors, ...missing.map((kind) => `a ${kind} does not show`)].map((text) =>
      `cell ${i + 1}: ${text}`
    );
  });
  return { wrong, totals };
}

/** Starts Jupyter as `deno task lab` does, on a free port of the loopback interface. */
async function serve(folder: string, state: string) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 }), { port } = listener.addr;
  listener.close();
  const token = crypto.randomUUID(), origin = `http://127.0.0.1:${port}`;
  const args = ["--no-browser", "--ip=127.0.0.1", `--port=${port}`, "--port-retries=0", `--NotebookApp.token=${token}`];
  if (process.getuid?.() === 0) args.push("--allow-root");
  const jupyter = await startJupyter(args, { folder, state, stderr: "piped" });
  const log = new Response(jupyter.stderr).text();
  let running = true;
  const exited = jupyter.status.then(() => running = false);
  const stop = async () => {
    if (running) jupyter.kill("SIGTERM");
    await exited;
  };
  const deadline = Date.now() + 60_000;
  while (!await fetch(`${origin}/api`).then((response) => response.text(), () => "")) {
    if (!running || Date.now() > deadline) {
      await stop();
      assert.fail(`Jupyter did not start:\n${await log}`);
    }
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  return { origin, token, [Symbol.asyncDispose]: stop };
}

async function visit(browser: Browser, path: string, screenshots?: string): Promise<Counts & { barMoved: boolean }> {
  using state = scratch();
  await using server = await serve(dirname(path), state.path);
  await using context = await browser.newContext({ viewport: { width: 1200, height: 900 } });
  const page = await context.newPage(), trouble: string[] = [];
  await context.route((url) => url.origin !== server.origin, (route) => {
    trouble.push(`a request left Jupyter: ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(`${server.origin}/notebooks/${encodeURIComponent(basename(path))}?token=${server.token}`);
  assert.ok(await page.locator("#notebook_panel").count(), "This test drives Jupyter Notebook 6, and found another.");
  await page.waitForFunction("window.Jupyter?.notebook?.kernel?.info_reply?.status === 'ok'", null, {
    timeout: 60_000,
  });
  page.on("pageerror", (error) => trouble.push(`a script failed: ${error.message}`));
  await page.evaluate(RUN_ALL);
  await page.waitForFunction(FINISHED, null, { timeout: RUN_MS, polling: 250 });
  // Images and formulas are drawn some time after they arrive.
  let found;
  const deadline = Date.now() + DRAW_MS;
  do {
    await page.waitForTimeout(250);
    found = await faults(page, path);
  } while (found.wrong.length && found.wrong.every((text) => text.endsWith("does not show")) && Date.now() < deadline);
  trouble.push(...await page.locator(".modal.in").allInnerTexts(), ...found.wrong);
  if (screenshots) {
    const height = await page.evaluate<number>("document.querySelector('#notebook').scrollHeight");
    await page.setViewportSize({ width: 1200, height: height + 150 });
    await page.screenshot({ path: join(screenshots, `${basename(path, ".ipynb")}.png`) });
  }
  if (trouble.length) assert.fail(trouble.join("\n"));
  return { ...found.totals, barMoved: await page.evaluate<boolean>("!!window.barMoved") };
}

function findChromium(): string {
  const folders = (Deno.env.get("PATH") ?? "").split(delimiter);
  const paths = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  return paths.find((path) => existsSync(path)) ?? assert.fail("chromium is not on the PATH. Install it.");
}

const { values: flags, positionals: names } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { all: { type: "boolean" }, screenshots: { type: "string" } },
});
const folder = join(ROOT, ".cache", "browser");
Deno.mkdirSync(folder, { recursive: true });
const sample = writeNotebook(folder, "sample", ...SAMPLE);
const paths = names.length ? await findNotebooks(names) : [sample, ...flags.all ? await findNotebooks([]) : []];

await using browser = await chromium.launch({
  executablePath: findChromium(),
  args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
});
for (const path of paths) {
  try {
    const shown = await visit(browser, path, flags.screenshots);
    if (path === sample) assert.deepEqual(shown, { figure: 1, table: 1, formula: 1, bar: 1, barMoved: true });
    console.log(`${basename(path)}: ok (${KINDS.map((kind) => `${kind}s: ${shown[kind]}`).join(", ")})`);
  } catch (error) {
    console.error(`${basename(path)}: FAILED\n${(error as Error).message}`);
    Deno.exitCode = 1;
  }
}
