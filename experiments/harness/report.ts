import { readFile } from "node:fs/promises";
import { escapeHtml } from "../../lib/display/escape.ts";
import { plotlyScript } from "../../lib/display/html.ts";
import type { Origin } from "./provenance.ts";
import { badge, scoreTables, verdictKey } from "./report_scores.ts";
import { type Entry, REPORT_MARK } from "./results_folder.ts";
import type { Exhibit } from "./study.ts";
import { FIGURE_FORMATS, type SavedStudy, TABLE_FORMATS } from "./study_files.ts";
import { tally } from "./verdict.ts";

// Drawing every figure at once would freeze a phone, so each waits in a template until it nears the screen.
const DRAW_LAZILY = `{
  const draw = (box) => {
    if (!box.classList.contains("pending")) return;
    box.append(document.importNode(box.firstElementChild.content, true));
    box.classList.remove("pending");
  };
  const watch = new IntersectionObserver(
    (seen) => seen.forEach(({ isIntersecting, target }) => isIntersecting && draw(target)),
    { rootMargin: "0px 0px 800px" },
  );
  const boxes = document.querySelectorAll(".pending");
  boxes.forEach((box) => watch.observe(box));
  addEventListener("beforeprint", () => document.querySelectorAll("details[open] .pending").forEach(draw));
}`;

const ORIGINS: Record<Origin, [string, string]> = {
  "real": ["Real data", "good"],
  "stand-in": ["Simulated stand-in", "warn"],
  "synthetic": ["Simulated by design", ""],
};

const link = (address: string, text: string): string => `<a href="${escapeHtml(address)}">${escapeHtml(text)}</a>`;
const anchor = ({ name, study }: Entry): string => link(`#${name}`, study?.title ?? name);
const counted = (count: number, one: string, several = `${one}s`): string => `${count} ${count === 1 ? one : several}`;

function badges({ study, failure }: Entry): string {
  return [
    ...failure === undefined ? [] : [badge("Failed", "bad")],
    ...study?.origins.map((origin) => badge(...ORIGINS[origin])) ?? [],
    ...study ? [badge(study.full ? "Full size" : "Quick size")] : [],
  ].join(" ");
}

/** Says what the data were and at what size the studies ran, and how to get the real, full run. */
function standing(studies: readonly SavedStudy[]): string {
  if (!studies.length) return "";
  const share = (count: number): string =>
    studies.length === 1
      ? "The study"
      : `${count === studies.length ? "All" : `${count} of the`} ${studies.length} studies`;
  const [real, standIns] = (["real", "stand-in"] as const).map((origin) =>
    studies.filter(({ origins }) => origins.includes(origin)).length
  );
  const quick = studies.filter(({ full }) => !full).length;
  const data = standIns
    ? `<b>Simulated data.</b> ${share(standIns)} ran on a simulated stand-in, because the real data have not been ` +
      "fetched. A stand-in shows the method, and says nothing about the world or the paper."
    : real
    ? `<b>Real data.</b> ${share(real)} ran on real data.${
      real < studies.length ? " The rest are simulations by design." : ""
    }`
    : "<b>Simulated by design.</b> No study here calls for real data.";
  const size = quick
    ? `<b>Quick size.</b> ${share(quick)} ran at the quick size, which leaves out what needs a long run.`
    : "<b>Full size.</b> Nothing is left out.";
  return `<div class="standing ${standIns ? "warn" : ""}"><p>${data}</p><p>${size}</p>
<p>The full run on the real data is <code>deno task data &amp;&amp; deno task experiment --full</code></p></div>`;
}

function exhibit(folder: string, { id, caption, content }: Exhibit<string>, formats: Record<string, string>): string {
  const links = Object.entries(formats).map(([ending, name]) => link(`${folder}/${id}.${ending}`, name));
  return `<figure>${content}
<figcaption>${escapeHtml(caption ?? "")}<div class="files aside">${links.join(" ")}</div></figcaption></figure>`;
}

function fold(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>\n${content}\n</details>`;
}

/** All of a study but its finding and its picture. */
function folds(name: string, study: SavedStudy): string {
  const figures = study.figures.map((figure) => {
    const content = `<div class="pending"><template>${figure.content}</template></div>`;
    return exhibit(name, { ...figure, content }, FIGURE_FORMATS);
  });
  const tables = study.tables.map((table) => exhibit(name, table, TABLE_FORMATS));
  const omitted = study.omitted.map(({ what }) =>
    `<p class="aside">Needs <code>--full</code>: ${escapeHtml(what)}</p>`
  );
  const files = ["comparison.csv", "run.json"].map((file) => link(`${name}/${file}`, file));
  const record = `<p class="aside">Run on ${study.finished.slice(0, 10)} at ${study.finished.slice(11, 16)} UTC with
<code>deno task experiment ${name}${study.full ? " --full" : ""} --seed ${study.seed}</code></p>
<p class="files aside">${files.join(" ")}</p>`;
  const exhibits = fold(
    `${counted(figures.length, "figure")} and ${counted(tables.length, "table")}`,
    [...figures, ...tables, ...omitted, record].join("\n"),
  );
  if (!study.comparisons.length) return exhibits;
  return `${exhibits}\n${fold(`Checks: ${tally(study.comparisons)}`, scoreTables(study.comparisons))}`;
}

function section(entry: Entry): string {
  const { name, study, failure } = entry;
  const alert = `<div class="failure"><p><b>The last run failed.</b>
${study ? "The results shown are from an earlier run." : ""}</p><pre>${escapeHtml(failure ?? "")}</pre></div>`;
  const picture = study?.picture;
  return `<section id="${name}">
<div class="row"><div>
<h2>${escapeHtml(study?.title ?? name)}</h2>
<p>${badges(entry)}</p>
${failure === undefined ? "" : alert}
${study?.finding ? `<p class="finding">${escapeHtml(study.finding.sentence)}</p>` : ""}
${study ? `<p class="aside">${escapeHtml(study.question)}</p>` : ""}
${study?.paper ? `<p class="aside">After ${escapeHtml(study.paper)}</p>` : ""}
</div>
${picture ? `<img alt="${escapeHtml(picture.caption)}" src="data:image/png;base64,${picture.png}">` : ""}
</div>
${study ? folds(name, study) : ""}
</section>`;
}

/** The report, as one page that needs no network. */
export async function reportPage(entries: readonly Entry[]): Promise<string> {
  const hasFigures = entries.some(({ study }) => study?.figures.length);
  const failed = entries.filter(({ failure }) => failure !== undefined);
  // Plotly comes last, so that the findings show before its megabytes are read.
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${REPORT_MARK}
<title>unbin: results beside the papers</title>
<link rel="icon" href="data:,">
<style>${await readFile(new URL("./report.css", import.meta.url), "utf8")}</style>
</head>
<body>
<main>
<h1>unbin: results beside the papers</h1>
<noscript><p>The interactive figures need JavaScript. The links under each lead to its images.</p></noscript>
${standing(entries.flatMap(({ study }) => study ?? []))}
${failed.length ? `<div class="failure"><p><b>Failed:</b> ${failed.map(anchor).join(", ")}</p></div>` : ""}
${fold("What the verdicts of the checks mean", verdictKey())}
${entries.map(section).join("\n")}
</main>
${hasFigures ? `${await plotlyScript()}\n<script>${DRAW_LAZILY}</script>` : ""}
</body>
</html>
`;
}
