/** The examples in the README, the manual and the doc comments. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The blocks of a page or a source file whose fence is followed by `info`, with the line on which each opens. */
export function examplesIn(text: string, info = "ts") {
  const lines = text.split(/\r?\n/), examples: { line: number; code: string }[] = [];
  for (let i = 0; i < lines.length; i++) {
    const opening = /^([\s*]*)```(.*)$/.exec(lines[i]);
    if (!opening) continue;
    const end = lines.findIndex((line, j) => j > i && /^[\s*]*```\s*(\*\/)?$/.test(line));
    if (end < 0) throw new Error(`The block on line ${i + 1} is never closed.`);
    const code = lines.slice(i + 1, end).map((line) => `${line.slice(opening[1].length)}\n`).join("");
    if (opening[2].trim() === info) examples.push({ line: i + 1, code });
    i = end;
  }
  return examples;
}

/** Every example that should run. */
export function allExamples() {
  const under = (folder: string) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`.replaceAll("\\", "/"));
  const files = [
    ...readdirSync(ROOT).filter((name) => name === "README.md"),
    ...under("docs").filter((name) => name.endsWith(".md")),
    ...under("lib").filter((name) => name.endsWith(".ts")),
  ];
  return files.sort().flatMap((file) =>
    examplesIn(readFileSync(join(ROOT, file), "utf8")).map((example) => ({ file, ...example }))
  );
}
