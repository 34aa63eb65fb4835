import { chart, type Figure, linspace, panels, type Table, table } from "unbin";
import { extent } from "../../lib/math/statistics.ts";
import { type Outcome, TRAININGS } from "./methods.ts";
import type { Scene } from "./pixels.ts";

/** Figure 5.3: an image of each scene, beside the expert's labels. */
export function sceneFigure(scenes: readonly Scene[]): Figure {
  const charts = scenes.flatMap((scene) => {
    const [x, y] = [scene.x, scene.y].map(extent).map(([low, high]) => linspace(low, high, high - low + 1));
    const image = (title: string, name: string, values: number[], classes?: string[]): Figure => {
      const z = y.map(() => Array<number | null>(x.length).fill(null));
      values.forEach((value, i) => z[scene.y[i] - y[0]][scene.x[i] - x[0]] = value);
      return chart({ title: `Scene ${scene.scene}: ${title}`, x: "x (pixels)", y: "y (pixels)", equalAspect: true }, [
        { kind: "heatmap", name, x, y, z, classes, scale: classes ? "cividis" : "viridis" },
      ]);
    };
    return [
      image("texture", "log SD", scene.sd.map(Math.log)),
      image("labels", "Label", scene.label.map((label) => label + 1), ["Clear", "Unsure", "Cloud"]),
    ];
  });
  return panels(charts, { columns: 2 })
    .withNote("White squares are not in the data.");
}

export const MODELS = { squared: "Squared loss", hinge: "SVM", gp: "Gaussian process" } as const;

/** Everything about some outcomes. `names` says what each split is. */
export function outcomeTable(title: string, outcomes: readonly Outcome[], names: readonly string[]): Table {
  const tuned = outcomes.some(({ omega }) => omega !== null);
  const rows = outcomes.map((outcome) => ({
    split: names[outcome.split],
    "trained on": TRAININGS[outcome.training],
    points: outcome.points,
    "accuracy (%)": outcome.accuracy,
    "standard error": outcome.standardError,
    ...outcome.model === "hinge" ? { "support vectors": outcome.supportVectors } : {},
    ...tuned ? { "ω": outcome.omega, "λ": outcome.lambda } : {},
    "reducing (s)": outcome.reducingSeconds,
    "in all (s)": outcome.seconds,
  }));
  return table(rows, { title, digits: 3 });
}

/** The accuracy of every method, with a column for each split. */
export function accuracyTable(outcomes: readonly Outcome[], names: readonly string[]): Table {
  const methods = Map.groupBy(outcomes, ({ model, training }) => `${MODELS[model]}: ${TRAININGS[training]}`);
  const rows = [...methods].map(([method, own]) => [method, ...own.map(({ accuracy }) => accuracy)]);
  return table({ columns: ["method", ...names], rows }, { title: "Accuracy on the test pixels (%)" });
}
