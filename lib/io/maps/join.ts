import { knownOptions } from "../../base/checks.ts";
import { InputError, show } from "../../base/errors.ts";
import { type ReadOptions, TABLE_OPTIONS, type TableSource } from "../options.ts";
import { readTable } from "../table/read_table.ts";
import { counted, fold, quoted } from "../text/words.ts";
import { lazyZone } from "./features.ts";
import { textsOf } from "./ids.ts";
import { withAdded, ZoneMap } from "./zone_map.ts";
import { mergedBy } from "./zones.ts";

/** How to join a table to a map. The other options say how to read the table. */
export interface JoinOptions extends Omit<ReadOptions, "strict"> {
  /** The table's column of codes. The map's property that holds them is found, unless this is "column=property". */
  on: string;
}

/**
 * Ways to compare codes, the strictest first. Spreadsheets drop leading zeros, and data.census.gov puts a prefix such as
 * 1400000US before the codes of its maps.
 */
const SPELLINGS: { spell: (code: string) => string; note?: string }[] = [
  { spell: (code) => code },
  {
    spell: (code) => code.toUpperCase().replace(/^'|^\w{7}US(?=\d)/, "").replace(/^0*(\d+)(\.0+)?$/, "$1"),
    note: "Some codes match only without their leading zeros, their case or a census prefix.",
  },
];

/** The most codes that a note lists. */
const LISTED = 20;

interface Match {
  /** Undefined for the features' own ids. */
  property: string | undefined;
  spelling: typeof SPELLINGS[number];
  /** How many different codes the map and the table share. */
  shared: number;
}

/** The property and the spelling that match most codes. Of equals, the first property and the strictest spelling win. */
function bestMatch(map: ZoneMap, codes: readonly string[], properties: readonly (string | undefined)[]): Match {
  let best: Match = { property: properties[0], spelling: SPELLINGS[0], shared: 0 };
  const distinct = new Set(codes);
  distinct.delete("");
  for (const spelling of SPELLINGS) {
    const wanted = new Set([...distinct].map(spelling.spell));
    // A looser spelling must not make two codes one.
    if (wanted.size < distinct.size) continue;
    for (const property of properties) {
      const own = new Set(textsOf(map.features, property));
      const spelled = new Set([...own].map(spelling.spell));
      const shared = [...spelled].filter((code) => wanted.has(code)).length;
      if (shared > best.shared && spelled.size === own.size) best = { property, spelling, shared };
    }
  }
  return best;
}

/** A property of the column's name is the one meant. Any other must be named, or be the only one to match so well. */
function findMatch(map: ZoneMap, codes: readonly string[], column: string, named: string | undefined): Match {
  if (named !== undefined) return bestMatch(map, codes, [map.idProperty(named, "the part of `on` after =")]);
  const namesake = bestMatch(map, codes, map.properties.filter((name) => fold(name) === fold(column)));
  if (namesake.shared) return namesake;
  const all = [...map.properties, undefined];
  const best = bestMatch(map, codes, all);
  const chosen = String(textsOf(map.features, best.property).map(best.spelling.spell));
  const others = all.filter((name) => String(textsOf(map.features, name).map(best.spelling.spell)) !== chosen);
  const rival = bestMatch(map, codes, others);
  if (best.shared === 0 || rival.shared < best.shared) return best;
  const [first, second] = [best, rival].map(({ property }) => property ?? "id");
  throw new InputError(
    `In ${map.name}, "${first}" and "${second}" match "${column}" equally well. ` +
      `Say which, as in \`on: ${JSON.stringify(`${column}=${first}`)}\`.`,
  );
}

/**
 * The map with the columns of a table added to its zones, matched by code. Codes are compared as text, so leading zeros
 * are kept. The map's notes name the codes that match nothing, and a zone with no row gets missing values.
 *
 * ```ts
 * import { joinTable, readMap } from "unbin";
 *
 * const geometry = { type: "Polygon", coordinates: [[[0, 51], [1, 51], [0, 52], [0, 51]]] };
 * const map = await readMap({ type: "Feature", properties: { code: "01" }, geometry });
 * (await joinTable(map, [{ code: "01", people: 1200 }], { on: "code" })).numbers("people"); // 1200
 * ```
 */
export async function joinTable(map: ZoneMap, table: TableSource, options: JoinOptions): Promise<ZoneMap> {
  if (!(map instanceof ZoneMap)) throw new InputError(`joinTable was given ${show(map)}. Give it await readMap(…).`);
  knownOptions(options, "joinTable", ["on", ...TABLE_OPTIONS]);
  const { on, ...reading } = options;
  if (typeof on !== "string" || !on) throw new InputError(`\`on\` is ${show(on)}. Name the table's column of codes.`);
  const sheet = await readTable(table, reading);
  const [wanted, named] = sheet.columns.includes(on) ? [on] : on.split("=");
  const column = sheet.column(wanted, "`on`");
  const codes = sheet.text(column);
  const { property, spelling: { spell, note }, shared } = findMatch(map, codes, column, named);
  if (shared === 0) {
    throw new InputError(
      `No code in "${column}" of ${sheet.name}, such as ${
        quoted(codes.slice(0, 2))
      }, is in ${map.name}, whose ids are ` +
        `like ${quoted(map.ids().slice(0, 2))}. Check \`on\`, and that both are of the same zones.`,
    );
  }
  // Rows of the map that share a code would otherwise each get the whole of its values.
  const zones = mergedBy(map, property);
  const ids = textsOf(zones.features, property);
  const mapped = new Set(ids.map(spell));
  const rowOf = new Map<string, number>();
  codes.map(spell).forEach((code, i) => {
    if (rowOf.has(code) && mapped.has(code)) {
      throw new InputError(
        `${sheet.name}, rows ${sheet.lines[rowOf.get(code)!]} and ${sheet.lines[i]}: both have the code ` +
          `${quoted([codes[i]])}. Keep one row for each zone.`,
      );
    }
    rowOf.set(code, i);
  });

  const { columns, rows } = sheet.tabulate();
  const added = columns.filter((name) => name !== column);
  // Properties are looked up in any case, so "POP" in the table must displace "pop" in the map.
  const replaced = zones.properties.filter((own) => added.some((name) => fold(name) === fold(own)));
  const extend = withAdded(zones, [...added, ...replaced]);
  const features = zones.features.map((zone, z) => {
    const row = rows[rowOf.get(spell(ids[z])) ?? -1];
    const values = columns.flatMap((name, j) => name === column ? [] : [[name, row?.[j] ?? null]]);
    return lazyZone(extend(zone.properties, Object.fromEntries(values)), () => zone.geometry, zone.id);
  });
  const unplaced = codes.filter((code) => !mapped.has(spell(code)));
  const unfilled = ids.filter((id) => !rowOf.has(spell(id)));
  const notes = [
    ...zones.notes,
    ...sheet.notes,
    `Joined ${counted(shared, "row")} of ${sheet.name} to ${map.name}, by "${column}" and "${property ?? "id"}".`,
    note,
    replaced.length && `For ${quoted(replaced)}, the table's values are used and not the map's.`,
    unplaced.length &&
    `No zone has these codes of ${sheet.name}, so their rows are left out: ${quoted(unplaced, LISTED)}.`,
    unfilled.length &&
    `${sheet.name} has no row for these zones, so their values are missing: ${quoted(unfilled, LISTED)}.`,
  ].filter((sentence) => typeof sentence === "string");
  const byRow = new Set([...zones.layer.byRow ?? []].filter((name) => !replaced.includes(name)));
  const id = property !== undefined && replaced.includes(property) ? undefined : property;
  return new ZoneMap(map.name, { ...zones.layer, features, notes, byRow, id, dropped: [] });
}
