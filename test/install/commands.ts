/** Uses an installed `unbin` command on simulated files. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { VERSION } from "../../lib/base/version.ts";
import { close, times } from "../support.ts";
import { read, run, write } from "./steps.ts";

const AGES = "age,people\n0-9,100\n10-19,140\n20-29,120\n30-39,90\n";
export const ROWS = `x,y\n${times(60, (i) => `${i / 6},${Math.sin(i / 6) + Math.sin(i * i) / 10}\n`).join("")}`;

const SIGNATURES = { svg: "<svg", png: "PNG", pdf: "%PDF", html: "<!doctype html" };

/** The command as npm links it. */
export const unbin = (folder: string, line: string, options = {}) =>
  run(folder, [join(folder, "node_modules/.bin/unbin"), ...line.split(" ")], options);

function column(csv: string, name: string) {
  const [header, ...rows] = csv.trim().split(/\r?\n/).map((line) => line.split(","));
  assert.ok(header.includes(name), `${header} lacks ${name}`);
  return rows.map((row) => Number(row[header.indexOf(name)]));
}

export const sumOf = (csv: string, name: string) => column(csv, name).reduce((sum, value) => sum + value, 0);

/** Runs a command, and gives its table once its figure is seen to be of the right format. */
async function withFigure(folder: string, line: string, format: keyof typeof SIGNATURES) {
  const name = `${line.split(" ")[0]}.${format}`, { stdout } = await unbin(folder, `${line} --plot ${name}`);
  const figure = read(folder, name);
  assert.ok(
    figure.length > 3000 && figure.slice(0, 200).toLowerCase().includes(SIGNATURES[format].toLowerCase()),
    name,
  );
  return stdout;
}

/** The least that shows an installation to be whole. */
export async function tryUngroup(folder: string) {
  assert.equal((await unbin(folder, "--version")).stdout.trim(), VERSION);
  write(folder, "ages.csv", AGES);
  close(sumOf(await withFigure(folder, "ungroup ages.csv", "png"), "estimate"), 450, 1e-6);
}

export async function tryCommands(folder: string) {
  await tryUngroup(folder);
  const features = times(9, (i) => {
    const x = -1.5 + i % 3 / 100, y = 53 + Math.floor(i / 3) / 100, [x1, y1] = [x + 0.01, y + 0.01];
    const coordinates = [[[x, y], [x1, y], [x1, y1], [x, y1], [x, y]]];
    return { type: "Feature", properties: { people: 100 + 10 * i }, geometry: { type: "Polygon", coordinates } };
  });
  write(folder, "zones.geojson", JSON.stringify({ type: "FeatureCollection", features }));
  const grid = await withFigure(folder, "areal zones.geojson --value people --grid 1000 --crs EPSG:4326", "pdf");
  close(sumOf(grid, "estimate"), 1260, 1e-3);

  write(folder, "rows.csv", ROWS);
  assert.equal(sumOf(await withFigure(folder, "bin rows.csv --x x --y y --bins 5", "html"), "count"), 60);
  const { stderr } = await unbin(folder, "bin rows.csv --x x --bins 5 --engine duckdb", { code: 2 });
  assert.match(stderr, /npm install @duckdb\/node-api/);

  const curve = await withFigure(folder, "regress rows.csv --x x --y y --x-error 0.1 --at 2 --draws 100", "svg");
  close(column(curve, "estimate"), [Math.sin(2)], 0.2);

  const ledger = "--epsilon 1 --ledger ledger.json";
  const counts = await unbin(folder, `release histogram rows.csv --column x --edges 0,5,10 ${ledger} --budget 3,1e-6`);
  assert.deepEqual(column(counts.stdout, "to"), [5, 10]);
  const released = await unbin(folder, `release curve rows.csv --x x --y y --bounds -2,2 --delta 1e-6 ${ledger}`);
  assert.equal(column(released.stdout, "lower").filter(Number.isFinite).length, 101);
  assert.match((await unbin(folder, "release ledger ledger.json")).stdout, /histogram/i);
}
