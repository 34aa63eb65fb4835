import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { InputError } from "../base/errors.ts";
import { fileError } from "../io/files.ts";
import { KERNELSPEC } from "./kernel_spec.ts";

/** One output of a cell, as nbformat 4 has it. */
export interface Output {
  output_type: "stream" | "display_data" | "execute_result" | "error";
  [field: string]: unknown;
}

/** One cell, as nbformat 4 has it. */
export interface NotebookCell {
  cell_type: string;
  source: string | string[];
  id?: string;
  metadata?: object;
  outputs?: Output[];
  execution_count?: number | null;
}

/** The parts of a notebook that a rerun reads. */
export interface Notebook {
  cells: NotebookCell[];
  metadata?: { kernelspec?: { language?: string } };
}

/** A cell's text. */
export function sourceOf({ source }: NotebookCell): string {
  return [source].flat().join("");
}

/** Text as nbformat stores it: a list of lines, which keeps diffs small. */
export function lines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

function isCell(cell: Partial<NotebookCell> | null): boolean {
  return ["code", "markdown", "raw"].includes(cell?.cell_type ?? "") &&
    [cell?.source].flat().every((line) => typeof line === "string");
}

/** Reads a TypeScript notebook. */
export async function readNotebook(path: string): Promise<Notebook> {
  const refuse = (cause: string) => new InputError(`${path} ${cause}.`);
  let notebook;
  try {
    notebook = JSON.parse(await readFile(path, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw fileError(error, "read", path);
    throw refuse(`is not JSON (${error.message}). Look for the marks of a merge conflict, or restore the file`);
  }
  if (notebook?.nbformat !== 4 || !Array.isArray(notebook.cells) || !notebook.cells.every(isCell)) {
    throw refuse("is not a notebook of format 4. Open it in Jupyter and save it again");
  }
  const language = notebook.metadata?.kernelspec?.language ?? KERNELSPEC.language;
  if (language !== KERNELSPEC.language) throw refuse(`is a ${language} notebook. Change its kernel to Deno`);
  return notebook;
}

/** Keeps each valid id. A cell without one gets a hash of its text, so that every machine gives it the same. */
function cellIds(cells: NotebookCell[]): string[] {
  const given = new Set(cells.map(({ id }) => id)), used = new Set<string>();
  return cells.map((cell) => {
    let id = cell.id ?? "";
    if (typeof id !== "string" || !/^[\w-]{1,64}$/.test(id) || used.has(id)) {
      do {
        id = createHash("sha256").update(id + sourceOf(cell)).digest("hex").slice(0, 8);
      } while (given.has(id) || used.has(id));
    }
    used.add(id);
    return id;
  });
}

function sortKeys(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1));
}

/** The text of an nbformat 4.5 file, laid out as Jupyter does, so that saving from either changes little. */
export function formatNotebook({ cells, metadata }: Notebook): string {
  const ids = cellIds(cells);
  const notebook = {
    cells: cells.map((cell, i) => ({
      metadata: {},
      ...cell.cell_type === "code" && { execution_count: null, outputs: [] },
      ...cell,
      id: ids[i],
      source: lines(sourceOf(cell)),
    })),
    metadata: {
      language_info: { name: "typescript", file_extension: ".ts", mimetype: "text/x.typescript" },
      ...metadata,
      kernelspec: KERNELSPEC,
    },
    nbformat: 4,
    nbformat_minor: 5,
  };
  return `${JSON.stringify(notebook, sortKeys, 1)}\n`;
}
