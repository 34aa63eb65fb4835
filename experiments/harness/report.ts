import { readFile } from "node:fs/promises";
import { escapeHtml } from "../../lib/display/escape.ts";
import { formatColumn } from "../../lib/display/format.ts";
import { plotlyScript } from "../../lib/display/html.ts";
import type { Origin } from "./provenance.ts";
import { type Entry, REPORT_MARK } from "./results_folder.ts";
import type { Exhibit } from "./study.ts";
import { FIGURE_FORMATS, type SavedStudy, TABLE_FORMATS } from "./study_files.ts";
import { type Judged, tally, VERDICTS } from "./verdict.ts";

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
  addEventListener("beforeprint", () => boxes.forEach(draw));
}`;

const TONES = { "matches": "good", "differs": "warn", "not comparable": "" };
const ORIGINS: Record<Origin, [string, string]> = {
  "real": ["Real data", "good"],
  "stand-in": ["Simulated stand-in", "warn"],
  "synthetic": ["Simulated by design", ""],
};

const badge = (text: string, tone = ""): string => `<span class="badge ${tone}">${text}</span>`;
const link = (address: string, text: string): string => `<a href="${escapeHtml(address)}">${escapeHtml(text)}</a>`;
const anchor = ({ name, study }: Entry): string => link(`#${name}`, study?.title ?? name);

function badges({ study, failure }: Entry): string {
  return [
    ...failure === undefined ? [] : [badge("Failed", "bad")],
    ...study?.origins.map((origin) => badge(...ORIGINS[origin])) ?? [],
    ...study ? [badge(study.full ? "Full size" : "Quick size")] : [],
  ].join(" ");
}

function scoreRow({ quantity, published, bound, ours, verdict, note }: Judged): string {
  // A published figure keeps the digits that it was printed with, and ours gets as many, and at least four.
  const printed = Number(published.toPrecision(12)).toExponential().replace(/e.*|\D/g, "").length;
  const digits = Math.max(printed <= 10 ? printed : 0, 4);
  const [theirs, mine] = [published, ours].map((value) => formatColumn([value], digits)[0]);
  const sign = bound ? bound === "at most" ? "≤ " : "≥ " : "";
  return `<tr><td>${escapeHtml(quantity)}<small>${escapeHtml(note)}</small></td>
<td class="number" data-label="${bound ? "Target" : "Published"}">${sign}${theirs}</td>
<td class="number" data-label="Ours">${mine}</td><td>${badge(verdict, TONES[verdict])}</td></tr>`;
}

function scoreboard(entries: readonly Entry[]): string {
  const all = entries.flatMap(({ study }) => study?.comparisons ?? []);
  const totals = VERDICTS.flatMap((verdict) => {
    const rows = all.filter((row) => row.verdict === verdict);
    return rows.length ? [badge(tally(rows), TONES[verdict])] : [];
  });
  const failed = entries.filter(({ failure }) => failure !== undefined);
  const standIns = entries.filter(({ study }) => study?.origins.includes("stand-in")).length;
  const groups = entries.map((entry) =>
    `<tbody><tr><th colspan="4" scope="rowgroup">${anchor(entry)} ${badges(entry)}</th></tr>
${entry.study?.comparisons.map(scoreRow).join("\n") ?? ""}</tbody>`
  );
  const standInNote = `<p>${
    standIns === 1 ? "One study" : `${standIns} studies`
  } ran on a simulated stand-in for want of
the real data, which <code>deno task data</code> fetches.</p>`;
  return `<p class="totals">${totals.join(" ")}</p>
<p>A figure <em>matches</em> if it is within its stated tolerance or meets its target, and otherwise <em>differs</em>.
It is <em>not comparable</em> if ours comes from other data.</p>
${standIns ? standInNote : ""}
${failed.length ? `<div class="failure"><p><b>Failed:</b> ${failed.map(anchor).join(", ")}</p></div>` : ""}
<nav aria-label="Studies">${entries.map(anchor).join("\n")}</nav>
<table class="scoreboard">
<thead><tr><th>Quantity</th><th class="number">Published</th><th class="number">Ours</th><th>Verdict</th></tr></thead>
${groups.join("\n")}
</table>`;
}

function exhibit(folder: string, { id, caption, content }: Exhibit<string>, formats: Record<string, string>): string {
  const links = Object.entries(formats).map(([ending, name]) => link(`${folder}/${id}.${ending}`, name));
  return `<figure>${content}
<figcaption>${escapeHtml(caption ?? "")}<div class="files aside">${links.join(" ")}</div></figcaption></figure>`;
}

function studyBody(name: string, study: SavedStudy): string {
  const figures = study.figures.map((figure) => {
    const content = `<div class="pending"><template>${figure.content}</template></div>`;
    return exhibit(name, { ...figure, content }, FIGURE_FORMATS);
  });
  const files = ["comparison.csv", "run.json"].map((file) => link(`${name}/${file}`, file));
  return `<p class="question">${escapeHtml(study.question)}</p>
${study.paper ? `<p class="aside">After ${escapeHtml(study.paper)}</p>` : ""}
${[...figures, ...study.tables.map((table) => exhibit(name, table, TABLE_FORMATS))].join("\n")}
<p class="aside">Run on ${study.finished.slice(0, 10)} at ${study.finished.slice(11, 16)} UTC with
<code>deno task experiment ${name}${study.full ? " --full" : ""} --seed ${study.seed}</code></p>
<p class="files aside">${files.join(" ")} ${link("#top", "Back to the scoreboard")}</p>`;
}

function section(entry: Entry): string {
  const { name, study, failure } = entry;
  const alert = `<div class="failure"><p><b>The last run failed.</b>
${study ? "The results shown are from an earlier run." : ""}</p><pre>${escapeHtml(failure ?? "")}</pre></div>`;
  return `<section id="${name}">
<h2>${escapeHtml(study?.title ?? name)}</h2>
<p>${badges(entry)}</p>
${failure === undefined ? "" : alert}
${study ? studyBody(name, study) : ""}
</section>`;
}

/** The report, as one page that needs no network. */
export async function reportPage(entries: readonly Entry[]): Promise<string> {
  const hasFigures = entries.some(({ study }) => study?.figures.length);
  // Plotly comes last, so that the scoreboard shows before its megabytes are read.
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
${scoreboard(entries)}
${entries.map(section).join("\n")}
</main>
${hasFigures ? `${await plotlyScript()}\n<script>${DRAW_LAZILY}</script>` : ""}
</body>
</html>
`;
}
