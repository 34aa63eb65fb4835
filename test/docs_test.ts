import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { TASK } from "./cli/support.ts";
import { allExamples, examplesIn, ROOT } from "./install/examples.ts";
import { commandsIn, filesIn, pagesWithCommands, tryPage } from "./install/shell_examples.ts";
import { read } from "./install/steps.ts";

Deno.test("examples are found in pages and in doc comments, and those marked ignore are left out", () => {
  const page =
    "# A\r\n```ts\r\none();\r\n```\r\n```ts ignore\nno();\n```\n```sh\nno\n```\n- B\n  ```ts\n  two();\n  ```\n";
  assert.deepEqual(examplesIn(page), [{ line: 2, code: "one();\n" }, { line: 12, code: "two();\n" }]);
  const comment = "  /**\n   * ```ts\n   * if (a) {\n   *\n   *   b(2 * 3);\n   * }\n   * ```\n   */";
  assert.deepEqual(examplesIn(comment), [{ line: 2, code: "if (a) {\n\n  b(2 * 3);\n}\n" }]);
  assert.throws(() => examplesIn("```ts\nopen();\n"), /never closed/);
});

Deno.test("every example in the docs runs", async (test) => {
  const folder = mkdtempSync(join(tmpdir(), "unbin-docs-")), examples = allExamples();
  try {
    assert.ok(examples.some(({ file }) => file.endsWith(".md")) && examples.some(({ file }) => file.endsWith(".ts")));
    const paths = examples.map(({ file, code }, i) => {
      mkdirSync(join(folder, `${i}`));
      const files = { ...filesIn(read(ROOT, file)), "example.ts": code };
      for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${i}`, name), text);
      return join(folder, `${i}`, "example.ts");
    });
    // In a process apart, since tests that run in parallel share one working folder.
    const runner = fileURLToPath(import.meta.resolve("./install/run_examples.js")),
      report = join(folder, "report.json");
    const { success, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-RWE", "--allow-sys=cpus,homedir", "--config", join(ROOT, "deno.json"), runner, report, ...paths],
      stdout: "null",
    }).output();
    assert.ok(success, new TextDecoder().decode(stderr));
    const errors = JSON.parse(await Deno.readTextFile(report));
    for (const [i, { file, line }] of examples.entries()) {
      await test.step(`${file}:${line}`, () => assert.ok(errors[i] === null, errors[i]));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
});

Deno.test("commands are found in blocks and in sentences, however unbin is started, and a page may show its files", () => {
  const page = [
    "Run `deno task unbin COMMAND`, as in `npx -y deno@2.9.6 task unbin ungroup a.csv`.",
    "```sh\nnpm install ../unbin/unbin.tgz\nunbin bin a.csv \\\n  --x x\ncat a.csv | deno task unbin ungroup -\n```",
    "```sh ignore\nunbin no\n```\n```sh ci\nunbin large\n```",
    "```csv a.csv\nx\n1\n```",
  ].join("\n");
  assert.deepEqual(commandsIn(page), [
    { line: 1, command: "unbin ungroup a.csv" },
    { line: 4, command: "unbin bin a.csv \\\n  --x x" },
    { line: 6, command: "cat a.csv | unbin ungroup -" },
  ]);
  assert.equal(commandsIn(page, { ci: true }).at(-1).command, "unbin large");
  assert.deepEqual(filesIn(page), { "a.csv": "x\n1\n" });
});

for (const page of pagesWithCommands()) {
  Deno.test(`the commands of ${page} run through the task`, { ignore: Deno.build.os === "windows" }, async () => {
    await tryPage(page, TASK);
  });
}
