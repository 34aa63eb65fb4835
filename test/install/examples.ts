/** The examples in the README, the manual and the doc comments. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));

/** The fenced blocks of a page or a source file, with what follows each fence and the line on which it opens. */
export function blocksIn(text: string) {
  const lines = text.split(/\r?\n/);
  const blocks: { info: string; line: number; code: string }[] = [];
  for (let i = 0; i < lines.length; i++) {
    const opening = /^([\s*]*)```(.*)$/.exec(lines[i]);
    if (!opening) continue;
    const end = lines.findIndex((line, j) => j > i && /^[\s*]*```\s*(\*\/)?$/.test(line));
    if (end < 0) throw new Error(`The block on line ${i + 1} is never closed.`);
    const code = lines.slice(i + 1, end).map((line) => `${line.slice(opening[1].length)}\n`).join("");
    blocks.push({ info: opening[2].trim(), line: i + 1, code });
    i = end;
  }
  return blocks;
}

/** The blocks whose fence is followed by `info`. */
export function examplesIn(text: string, info = "ts") {
  return blocksIn(text).filter((block) => block.info === info).map(({ line, code }) => ({ line, code }));
}

function under(folder: string, ending: string) {
  return readdirSync(join(ROOT, folder), { recursive: true }).map((name) => `${folder}/${name}`.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(ending)).sort();
}

/** The README and the manual. */
export const pages = () => ["README.md", ...under("docs", ".md")];

/** Every TypeScript example that should run. */
export function allExamples() {
  return [...pages(), ...under("lib", ".ts")].flatMap((file) =>
    examplesIn(readFileSync(join(ROOT, file), "utf8")).map((example) => ({ file, ...example }))
  );
}
