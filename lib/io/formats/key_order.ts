import type { Grid } from "./grid.ts";

/**
 * Puts the columns of a JSON table back in the order of its text. JavaScript lists keys that are whole numbers first, so
 * that "age", "2021", "2011" would otherwise become "2011", "2021", "age".
 */
export function inWrittenOrder(grid: Grid, json: string): Grid {
  const { names } = grid;
  if (!names?.some((name) => /^\d+$/.test(name))) return grid;
  const firstUse = (key: string): number => json.search(new RegExp(`"${key.replace(/\W/g, "\\$&")}"\\s*:`));
  const places = names.map((name) => Math.max(firstUse(name), firstUse(name.split(".")[0])));
  const numbered = [...names.keys()].filter((j) => /^\d+$/.test(names[j]));
  // Names that are not keys came from a list, which has kept its order.
  if (numbered.some((j) => places[j] < 0)) return grid;
  const order = [...names.keys()].filter((j) => !numbered.includes(j));
  for (const j of numbered) {
    const next = order.findIndex((other) => places[other] > places[j]);
    order.splice(next < 0 ? order.length : next, 0, j);
  }
  return { ...grid, names: order.map((j) => names[j]), rows: grid.rows.map((row) => order.map((j) => row[j])) };
}
