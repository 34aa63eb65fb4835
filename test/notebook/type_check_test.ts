import assert from "node:assert/strict";
import { join } from "node:path";
import { typeCheck } from "../../lib/notebook/type_check.ts";
import { notebookOf, scratch } from "./helpers.ts";

async function check(...cells: string[]) {
  using folder = scratch();
  // The check must not skip a notebook in a folder that the project excludes.
  const excluded = join(folder.path, "results");
  Deno.mkdirSync(excluded);
  Deno.writeTextFileSync(join(folder.path, "deno.json"), '{ "exclude": ["results/"] }');
  Deno.writeTextFileSync(join(excluded, "tools.ts"), "export class Ruler {}\nexport const metre = 1;");
  return await typeCheck(join(excluded, "study.ipynb"), notebookOf(...cells));
}

Deno.test("type errors name their cell and line, and what only a kernel allows is no error", async () => {
  const problems = await check(
    "# Title",
    'import { metre, Ruler } from "./tools.ts"\nconst x = metre; // no end',
    'import { metre } from "./tools.ts";\nexport const x: string = await Promise.resolve("now text")',
    "const ruler: Ruler = new Ruler();\nawait Deno.jupyter.display(x.toUpperCase());\nx.toFixed(2)",
    '// A misspelt import.\nimport {\n  meter,\n} from "./tools.ts";',
  );
  assert.deepEqual(problems.map((problem) => problem.split(":")[0]).sort(), [
    "study.ipynb, cell 4, line 3",
    "study.ipynb, cell 5, line 3",
  ]);
  assert.match(problems.join(), /toFixed/);
  assert.match(problems.join(), /no exported member.*meter/);
});

Deno.test("a syntax error and a missing module name their cell and line", async () => {
  assert.match((await check("1", "2;\nlet x = = 1")).join(), /^study.ipynb, cell 2, line 2: /);
  assert.match((await check("if (Math.PI) {", "2")).join(), /^study.ipynb, cell 1: a bracket/);
  assert.match(
    (await check("1", '\nimport { y } from "./absent.ts";')).join(),
    /^study.ipynb, cell 2, line 2: .*absent/,
  );
});
