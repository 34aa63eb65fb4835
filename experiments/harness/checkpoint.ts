import { createHash } from "node:crypto";
import { appendFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileError } from "../../lib/io/files.ts";
import { decode, encode } from "./plain_data.ts";

/** A checksum of the source and WebAssembly under some folders. It does not depend on where they are. */
export function codeChecksum(folders: readonly string[]): string {
  const hash = createHash("sha256");
  for (const folder of folders) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const file of files.filter((file) => /\.(ts|js|json|wasm)$/.test(file)).sort()) {
      hash.update(`\0${file.replaceAll("\\", "/")}\0`).update(readFileSync(join(folder, file)));
    }
  }
  return hash.digest("hex");
}

/** The finished replicates of one call, in a file that grows by a line for each. */
export class Checkpoint {
  /** What earlier runs finished, by position. */
  readonly finished = new Map<number, unknown>();
  readonly #path: string;

  /** The file is named by the checksum of `inputs`, so that a run with any other inputs never reads it. */
  constructor(folder: string, inputs: unknown) {
    this.#path = join(folder, `${createHash("sha256").update(encode(inputs)).digest("hex")}.jsonl`);
    let text: string;
    try {
      mkdirSync(folder, { recursive: true });
      text = readFileSync(this.#path, { encoding: "utf8", flag: "a+" });
    } catch (error) {
      throw fileError(error, "write", this.#path);
    }
    for (const line of text.split("\n")) {
      try {
        this.finished.set(...decode(line) as [number, unknown]);
      } catch {
        // An interruption tore this line, so its replicate runs again.
      }
    }
  }

  /** Saves one result. */
  add(index: number, result: unknown): void {
    try {
      // The line break comes first, so that a torn line cannot spoil the next.
      appendFileSync(this.#path, `\n${encode([index, result])}`);
    } catch (error) {
      throw fileError(error, "write", this.#path);
    }
  }
}
