/** The cells of two maps whose targets each name the source that holds them, so that nothing need be clipped. */
import { InputError, show } from "../base/errors.ts";
import type { Polygon } from "../regions/polygon.ts";
import type { Cell, Outline, Overlay } from "./overlay.ts";
import { someOf, type Zones } from "./zones.ts";

/** Two drawings of one coast differ, but targets that cover less than this share of their parent leave some of it out. */
const FILLED = 0.9;

function outlineOf({ rings, low, high, volume }: Polygon): Outline {
  return { rings, low, high, area: volume };
}

/** The position among the sources of each target's parent. */
function parentsOf(parent: readonly (string | number)[], sources: Zones, targets: Zones): number[] {
  if (!Array.isArray(parent) || parent.length !== targets.ids.length) {
    throw new InputError(
      `\`parent\` is ${show(parent)}. Give a source's id for each of the ${targets.ids.length} targets.`,
    );
  }
  const positions = new Map(sources.ids.map((id, i) => [id, i]));
  if (positions.size < sources.ids.length) {
    throw new InputError("Some source zones share an id, so `parent` cannot tell them apart. Give each its own.");
  }
  const unknown = [...new Set(parent.map(String).filter((id) => !positions.has(id)))];
  if (unknown.length) {
    throw new InputError(
      `\`parent\` has ${someOf(unknown.map(show))}, but no source zone has such an id. The sources' ids are ` +
        `${someOf(sources.ids.map(show))}. Name the sources by the same codes, or leave those targets out.`,
    );
  }
  return parent.map((id) => positions.get(String(id))!);
}

/**
 * Each target is one cell, and so is a source that has no target.
 *
 * @param withRest Whether what a source's targets leave of its area is a cell too. Otherwise they are the whole of it.
 */
export function nest(
  sources: Zones,
  targets: Zones,
  { parent, withRest }: { parent: readonly (string | number)[]; withRest: boolean },
): Overlay & { notes: string[] } {
  const parents = parentsOf(parent, sources, targets);
  const parts = sources.shapes.map((shape, i) => ({ ...outlineOf(shape), shape, zones: [i] }));
  const cells = targets.shapes.map((shape, t): Cell => ({ ...outlineOf(shape), part: parents[t], targets: [t] }));
  const covered = new Float64Array(parts.length);
  for (const { part, area } of cells) covered[part] += area;
  const astray = targets.ids.filter((_, t) =>
    [0, 1].some((k) => cells[t].low[k] > parts[parents[t]].high[k] || cells[t].high[k] < parts[parents[t]].low[k])
  );
  const unfilled: string[] = [];
  sources.shapes.forEach((shape, i) => {
    if (covered[i] >= FILLED * shape.volume) return;
    if (covered[i] > 0 && !withRest) unfilled.push(sources.ids[i]);
    else cells.push({ ...outlineOf(shape), area: shape.volume - covered[i], part: i, targets: [] });
  });
  const notes = [
    astray.length > 0 && `Some targets lie away from their \`parent\`, and share its value even so: ${someOf(astray)}.`,
    unfilled.length > 0 &&
    `The targets of some sources cover only a part of them, and with \`parent\` get their whole value: ${
      someOf(unfilled)
    }.`,
  ];
  return { parts, cells, notes: notes.filter((note) => note !== false) };
}
