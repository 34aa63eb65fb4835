import { Buffer } from "node:buffer";
import process from "node:process";
import type { Figure } from "./figure.ts";
import { CONFIG } from "./html.ts";
import { arrange } from "./layout/arrange.ts";
import { toCompactPng } from "./render/png.ts";
import { page } from "./sizes.ts";
import type { Spec } from "./spec.ts";

/** Past this many characters, a figure's data would bloat the notebook, so only its picture is sent. */
const MOST_JSON = 100_000;

/** Front ends show a picture dot for dot, and 1.25 fills their column. A busy picture is sent smaller. */
const MOST_PNG = 75_000;

/** What Jupyter is given for a figure. Each front end shows the richest form that it can. */
export async function figureBundle(figure: Figure): Promise<Record<string, unknown>> {
  const svg = await figure.svg(), sharp = await toCompactPng(svg, 1.25);
  const png = sharp.length <= MOST_PNG ? sharp : await toCompactPng(svg, 1);
  const still = { "image/png": Buffer.from(png).toString("base64"), "text/plain": String(figure) };
  if (process.env.UNBIN_STATIC_FIGURES === "1") return still;
  const spec = figure.toJSON() as Spec;
  const json = JSON.stringify({ ...await arrange(spec, page({}, spec.layout)), config: CONFIG });
  return json.length > MOST_JSON ? still : { "application/vnd.plotly.v1+json": JSON.parse(json), ...still };
}
