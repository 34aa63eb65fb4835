import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rise, sequence } from "./curves.ts";
import { columns, csvRows } from "./parse.ts";

/** Fish reared in four tanks, measured at eleven ages. */
export interface Fish {
  /** In days. */
  age: number[];
  /** Of the water, in °C: 25, 27, 29 or 31. */
  temperature: number[];
  /** The source gives no unit. */
  length: number[];
}

export const fish: DataSet<Fish> = {
  title: "Length of fish by age and water temperature",
  credit: "Freund and Minton (1979)",
  terms: "not stated",
  recipes: [{
    sources: SOURCES.fish,
    prepare: async ([file]) =>
      columns(await csvRows(file), {
        age: "Age of fish (days)",
        temperature: "Temperature of water (degrees Celsius)",
        length: "Length of fish",
      }),
  }],
  simulate(random) {
    const age = sequence(44).map((i) => 14 * (1 + i % 11));
    const temperature = sequence(44).map((i) => 25 + 2 * Math.floor(i / 11));
    const length = age.map((days, i) => {
      const limit = temperature[i] > 30 ? 3200 : 4600;
      return Math.round(limit * rise(days, 47, 19) + random.normal(0, 90));
    });
    return { age, temperature, length };
  },
};
