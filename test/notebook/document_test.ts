import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { formatNotebook, readNotebook } from "../../lib/notebook/document.ts";
import { findNotebooks } from "../../lib/notebook/find.ts";
import { notebookOf, scratch, writeNotebook } from "./helpers.ts";

Deno.test("cell ids are unique, and survive edits and further saves", () => {
  const text = formatNotebook(notebookOf("# Title", "1", "1", "a\nb\n")), saved = JSON.parse(text);
  const ids = saved.cells.map(({ id }) => id);
  assert.equal(new Set(ids).size, 4);
  assert.deepEqual(saved.cells[3].source, ["a\n", "b\n"]);
  assert.equal(formatNotebook(saved), text);
  saved.cells[1].source = "2";
  saved.cells.push(saved.cells[0]);
  const later = JSON.parse(formatNotebook(saved)).cells.map(({ id }) => id);
  assert.deepEqual(later.slice(0, 4), ids);
  assert.equal(new Set(later).size, 5);
});

Deno.test("what is not a Deno notebook is refused with the cause", async () => {
  using folder = scratch();
  const path = join(folder.path, "study.ipynb");
  await assert.rejects(readNotebook(path), /Cannot read .*study.ipynb/);
  for (
    const [content, message] of [
      [null, /not a notebook of format 4/],
      [{ nbformat: 4, cells: [{ cell_type: "code" }] }, /not a notebook of format 4/],
      [{ nbformat: 4, cells: [], metadata: { kernelspec: { language: "python" } } }, /is a python notebook/],
    ]
  ) {
    Deno.writeTextFileSync(path, JSON.stringify(content));
    await assert.rejects(readNotebook(path), message);
  }
});

Deno.test("a notebook is found by its name, its number or its path", async () => {
  using folder = scratch();
  await assert.rejects(findNotebooks([], folder.path), /holds no notebook/);
  const [, tour] = ["02_census_ages", "01-tour"].map((name) => writeNotebook(folder.path, name));
  const find = async (...names) => (await findNotebooks(names, folder.path)).map((path) => basename(path, ".ipynb"));
  assert.deepEqual(await find(), ["01-tour", "02_census_ages"]);
  assert.deepEqual(await find("census-ages", "02", "02_census_ages.ipynb", tour), ["02_census_ages", "01-tour"]);
  await assert.rejects(find("census"), /no notebook "census".*01-tour, 02-census-ages/);
});
