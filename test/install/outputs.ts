/** Runs every command with every flag that writes a file. The flags and their formats are read from `--help`. */
import * as xlsx from "@e965/xlsx";
import assert from "node:assert/strict";
import { Folder } from "../cli/support.ts";
import { ages, people, wards } from "./example_files.ts";
import { run } from "./steps.ts";

const LEDGER = "--epsilon 1 --ledger ledger.json --budget 200,1e-5";

/** A quick use of each command, and a word that its table must hold. The ledger is shown after it is charged. */
const USES = {
  "ungroup": ["ages.csv --step 5", "estimate"],
  "areal": ["wards.geojson --value population --grid 1500", "estimate"],
  "regress": ["people.csv --x age --y income --x-error 1 --at 20,40 --draws 100", "estimate"],
  "bin": ["people.csv --x age --y income --bins 3", "count"],
  "release histogram": [`people.csv --column age --edges 0,50,100 ${LEDGER}`, "count"],
  "release totals": [`people.csv --column weight --bounds 0,90 --x age --edges 0,50,100 ${LEDGER}`, "total"],
  "release means": [`people.csv --column weight --bounds 0,90 --by age_from --groups 0,10 ${LEDGER}`, "mean"],
  "release quantiles": [`people.csv --column weight --bounds 0,90 --person age --max-rows 2 ${LEDGER}`, "quantile"],
  "release curve": [`people.csv --x age --y weight --bounds 2,150 --delta 1e-7 --points 5 ${LEDGER}`, "estimate"],
  "release check": ["people.csv", "NOT PRIVATE"],
  "release ledger": ["ledger.json", "Curve of"],
};

const textOf = (bytes) => new TextDecoder().decode(bytes);

/** Whether a file is of the format that its extension promises. */
const IS_FORMAT = {
  ".csv": (bytes) => /^\w+,.*\n.*\d/.test(textOf(bytes)),
  ".tsv": (bytes) => /^\w+\t.*\n.*\d/.test(textOf(bytes)),
  ".json": (bytes) => Object.keys(JSON.parse(textOf(bytes))).length > 0,
  ".geojson": (bytes) => JSON.parse(textOf(bytes)).features.length > 0,
  ".xlsx": (bytes) => textOf(bytes).startsWith("PK") && Object.values(xlsx.read(bytes).Sheets)[0].A2 !== undefined,
  ".md": (bytes) => /^\| .*\n\| -/m.test(textOf(bytes)),
  ".tex": (bytes) => textOf(bytes).includes("\\begin{tabular}"),
  ".html": (bytes) => /^<!doctype html/i.test(textOf(bytes)),
  ".svg": (bytes) => /^(<\?xml.*\s*)?<svg[^]*<\/svg>\s*$/.test(textOf(bytes)),
  ".png": (bytes) => textOf(bytes.subarray(1, 4)) === "PNG",
  ".pdf": (bytes) => textOf(bytes).startsWith("%PDF"),
};

/** The extensions of each flag that writes a file. */
function outputFlags(help: string) {
  const flags = new Map<string, string[]>();
  for (const [, flag, words] of help.replace(/\n {6,}/g, " ").matchAll(/^ {2}(--[\w-]+) <file> +(.*\bwrite\b.*)/gm)) {
    const endings = words.match(/\.[a-z]+\b/g) ?? (words.includes("JSON") ? [".json"] : []);
    flags.set(flag, endings);
  }
  // A flag that lists no format takes those of --out.
  return [...flags].map(([flag, endings]) => ({ flag, endings: endings.length ? endings : flags.get("--out")! }));
}

/**
 * `start` is the program that `unbin` means. Each command runs once with all its output flags, in formats that differ
 * from one command to the next.
 */
export async function tryOutputs(start: string[]) {
  using folder = new Folder({ "ages.csv": ages(), "wards.geojson": wards(), "people.csv": people(20) });
  const unbin = async (line: string) =>
    (await run(folder.root, [...start, ...line.split(" ").filter(Boolean)], { env: { INIT_CWD: folder.root } })).stdout;
  const helpsUnder = async (command: string) => {
    const help = await unbin(`${command} --help`);
    assert.match(help, /Examples?:\n +unbin /, `unbin ${command} --help has no example`);
    const listed = (help.split("\nCommands:")[1] ?? "").split("\n\n")[0];
    const names = [...listed.matchAll(/^ {2}(\w+)/gm)].map(([, name]) => name).filter((name) => name !== "help");
    const below = await Promise.all(names.map((name) => helpsUnder(`${command} ${name}`.trim())));
    return names.length ? below.flat() : [[command, help]];
  };
  const helps = new Map(await helpsUnder(""));
  assert.deepEqual([...helps.keys()].sort(), Object.keys(USES).sort(), "Each command needs a line in USES.");

  for (const [k, [command, [args, word]]] of Object.entries(USES).entries()) {
    const flags = outputFlags(helps.get(command));
    assert.equal(flags.some(({ flag }) => flag === "--out"), helps.get(command).includes("--out "));
    assert.ok((await unbin(`${command} ${args}`)).includes(word), command);
    if (flags.length > 0) {
      const files = flags.map(({ flag, endings }) => {
        const ending = endings[k % endings.length];
        return { flag, ending, name: `new${k}/${flag.slice(2)}${ending}` };
      });
      const size = ["screen", "one-column", "two-column"][k % 3];
      await unbin(`${command} ${args} --size ${size} ${files.map(({ flag, name }) => `${flag} ${name}`).join(" ")}`);
      for (const { flag, ending, name } of files) {
        assert.ok(IS_FORMAT[ending]?.(folder.bytes(name)), `${command} ${flag} did not write ${ending}`);
      }
    }
  }
}
