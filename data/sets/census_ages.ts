import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { bump, rise, sequence } from "./curves.ts";
import { columns, csvRows, toNumber } from "./parse.ts";

/** The people of one output area, by single year of age. */
export interface CensusAges {
  /** 0 to 100. */
  ages: number[];
  counts: number[];
  /** As the binned-data paper used them, with the peak at age 19 replaced by 5. */
  countsPeakRemoved: number[];
}

const AGES = sequence(101);
const PEAK_AGE = 19;

/** The notebook's first code cell assigns the counts twice, with the unedited ones commented out. */
function fromNotebook([file]: Uint8Array[]): CensusAges {
  const cells: { cell_type: string; source: string[] }[] = JSON.parse(new TextDecoder().decode(file)).cells;
  const code = cells.find((cell) => cell.cell_type === "code")?.source.join("") ?? "";
  const lists = [...code.matchAll(/^([ \t#]*)ages\s*=\s*np\.array\(\s*\[\[([\d\s,.#]*)\]\]/gm)]
    .map(([, prefix, list]) => ({ commented: prefix.includes("#"), counts: list.match(/[\d.]+/g) ?? [] }));
  const counts = (commented: boolean): number[] => {
    const list = lists.find((list) => list.commented === commented && list.counts.length === AGES.length);
    if (!list) throw new Error(`The notebook's first code cell lacks a list of ${AGES.length} counts.`);
    return list.counts.map(toNumber);
  };
  return { ages: [...AGES], counts: counts(true), countsPeakRemoved: counts(false) };
}

export const censusAges: DataSet<CensusAges> = {
  title: "Ages in one output area, 2011",
  credit: "Office for National Statistics, 2011 Census, area E00172420",
  terms: "Open Government Licence v3",
  recipes: [{ sources: [SOURCES["census-ages"][0]], prepare: fromNotebook }, {
    sources: [SOURCES["census-ages"][1]],
    prepare: async ([file]) =>
      columns(await csvRows(file), { ages: "age", counts: "count", countsPeakRemoved: "count_peak_removed" }),
  }],
  simulate(random) {
    // A city centre: young adults, few children and a hall of residence.
    const expected = (age: number) =>
      2.5 * bump(age, 0, 4) + 10 * bump(age, 26, 4.5) + 3 * bump(age, 35, 9) + 0.7 * (1 - rise(age, 70, 6));
    const counts = AGES.map((age) => random.poisson(expected(age) + (age === PEAK_AGE ? 30 : 0)));
    return { ages: [...AGES], counts, countsPeakRemoved: counts.with(PEAK_AGE, 5) };
  },
};
