import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { allExamples, examplesIn, ROOT } from "./install/examples.ts";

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
    const paths = examples.map(({ code }, i) => {
      mkdirSync(join(folder, `${i}`));
      writeFileSync(join(folder, `${i}`, "example.ts"), code);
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
