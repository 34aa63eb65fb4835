import type { Random } from "../../lib/math/random.ts";
import type { DataSet } from "../data_set.ts";
import SOURCES from "../sources.json" with { type: "json" };
import { rise, rounded, sequence } from "./curves.ts";
import { columns, csvRows } from "./parse.ts";

/** Pixels of one satellite scene. They cover blocks of it, not the whole. */
export interface CloudScene {
  /** The scene's number in the source. */
  scene: number;
  x: number[];
  y: number[];
  /** 1 is cloud, −1 is clear and 0 is unsure. */
  label: number[];
  /** The normalised difference angular index. */
  ndai: number[];
  /** The standard deviation of the nadir camera's radiance. Always positive; the paper takes its logarithm. */
  sd: number[];
  /** The correlation between viewing angles. */
  corr: number[];
}

/** A smooth random surface of unit variance, as a sum of waves. */
function surface(lengthscale: number, random: Random): (x: number, y: number) => number {
  const waves = sequence(12).map(() => [random.normal(), random.normal(), random.uniform(0, 2 * Math.PI)]);
  return (x, y) => {
    let sum = 0;
    for (const wave of waves) sum += Math.cos((wave[0] * x + wave[1] * y) / lengthscale + wave[2]);
    return sum * Math.sqrt(2 / waves.length);
  };
}

function simulateScene(scene: number, random: Random): CloudScene {
  const cover = surface(25, random), terrain = surface(12, random);
  const pixels: CloudScene = { scene, x: [], y: [], label: [], ndai: [], sd: [], corr: [] };
  for (let x = 0; x < 190; x++) {
    for (let y = 0; y < 200; y++) {
      // Rough ice looks like cloud, and in patches, so neighbouring pixels err together.
      const depth = cover(x, y), cloud = rise(depth, 0, 0.25), rough = rise(terrain(x, y), 1.3, 0.3);
      const texture = Math.max(cloud, rough) + random.normal(0, 0.2);
      pixels.x.push(x);
      pixels.y.push(y);
      pixels.label.push(Math.abs(depth) < 0.45 ? 0 : Math.sign(depth));
      pixels.ndai.push(rounded(random.normal(-0.7 + 2.6 * texture, 0.4), 5));
      pixels.sd.push(rounded(Math.exp(random.normal(0.3 + 1.8 * texture, 0.45)), 5));
      pixels.corr.push(rounded(random.normal(0.14 + 0.13 * cloud, 0.035 + 0.06 * cloud), 5));
    }
  }
  return pixels;
}

export const polarClouds: DataSet<{ scenes: CloudScene[] }> = {
  title: "Labelled pixels of two polar scenes",
  credit: "NASA MISR, with expert labels by E. Clothiaux",
  terms: "not stated",
  recipes: [{
    sources: SOURCES["polar-clouds"],
    async prepare(files) {
      const tables = await Promise.all(files.map((file) => csvRows(file)));
      const headings = { x: "x", y: "y", label: "expert_label", ndai: "NDAI", sd: "SD", corr: "CORR" };
      const scenes = [2, 3].map((scene) => {
        const rows = tables.flat().filter(([image]) => image === String(scene));
        return { scene, ...columns([tables[0][0], ...rows], headings) };
      });
      return { scenes };
    },
  }],
  simulate: (random) => ({ scenes: [2, 3].map((scene) => simulateScene(scene, random)) }),
};
