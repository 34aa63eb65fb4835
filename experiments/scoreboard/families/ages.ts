/** Single years from closed bands, one series at a time. */
import { binned, proRata } from "../../ungrouping/baselines.ts";
import { edgesOf, type KnownSet, loadSets } from "../../ungrouping/sets.ts";
import { inBands, inYears, loadBlocks, MISPLACED, misplaced, splines } from "../age_sets.ts";
import { alternate, type Context, type Job } from "../job.ts";
import { ungroupEach } from "../library.ts";
import { pclmOfAges } from "../peers/pclm.ts";

/** PCLM is run on deaths only, since it is made for counts that fall to zero. */
function bandsJob(set: KnownSet, width: number, help: "alone" | "reference"): Job {
  const edges = edgesOf(set, width);
  const references = set.series.map(({ name, reference }) => inYears(reference, name));
  return {
    name: `ages/${set.name}/${width}/${help}`,
    data: [set.source],
    unit: MISPLACED,
    summary: { name: `ages, ${help === "alone" ? "alone" : "with a reference"}` },
    cases: () =>
      set.series.map((one) => {
        const totals = binned(edges, one.truth);
        return misplaced(one, {
          ...splines(edges, totals),
          ...set.name.startsWith("sweden-deaths") && { "PCLM": pclmOfAges(edges, totals) },
          ...help === "reference" && { "pro rata": proRata(edges, totals, one.reference) },
        });
      }),
    solve: () =>
      ungroupEach(set.series.map((one) => inBands(one, edges)), help === "alone" ? {} : { reference: references }),
  };
}

export async function ages(context: Context): Promise<Job[]> {
  const { load, part } = context;
  const [uk, newcastle, sweden] = (await loadSets(load)).studied;
  const sets = [
    { name: "uk", whole: uk, widths: [5, 10, 15] },
    { name: "newcastle", whole: newcastle, widths: [5, 10] },
    { name: "sweden-deaths", whole: sweden, widths: [5, 10] },
  ];
  const jobs = sets.flatMap(({ name, whole, widths }) => {
    const set = { ...whole, name, series: alternate(whole.series, part) };
    return widths.flatMap((width) => [bandsJob(set, width, "alone"), bandsJob(set, width, "reference")]);
  });
  const { people, deaths } = await loadBlocks(context);
  const yearByYear = [...people, ...deaths].flatMap((set) => [5, 10].map((width) => bandsJob(set, width, "alone")));
  return [...jobs, ...yearByYear.map((job) => ({ ...job, summary: { name: "ages, year by year" } }))];
}
