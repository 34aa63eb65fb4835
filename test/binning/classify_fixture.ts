// Remakes test/fixtures/libsvm.json from simulated rows: deno run -A test/binning/classify_fixture.ts
// It needs svm-train (Debian: libsvm-tools). LIBSVM has no weight per row, so it gets class weights or repeated rows.
import { Random } from "unbin";
import { libsvm } from "../../bench/cases/_libsvm.ts";
import { times } from "../support.ts";

const random = new Random("libsvm");
const draw = (dimension, count) => times(dimension, () => times(count, () => Number(random.normal().toFixed(3))));

async function made(name, { dimension, count, cost, gamma, classWeights = [1, 1], copies = () => 1, fuzzy = false }) {
  const x = draw(dimension, count), probes = draw(dimension, 12), sizes = times(count, copies);
  const chance = (i) => 1 / (1 + Math.exp(-3 * (Math.sin(2 * x[0][i]) + x.at(-1)[i] / 2)));
  const ones = sizes.map((size, i) => fuzzy ? random.binomial(size, chance(i)) : size * random.binomial(1, chance(i)));
  const rows = sizes.flatMap((size, i) => times(size, (copy) => ({ i, label: Number(copy < ones[i]) })));
  const model = await libsvm(
    { x: x.map((axis) => rows.map(({ i }) => axis[i])), y: rows.map(({ label }) => label) },
    ["-c", cost, "-g", gamma, "-e", 1e-8, "-w0", classWeights[0], "-w1", classWeights[1]],
  );
  if (!model) throw new Error("svm-train is not installed.");
  const y = ones.map((part, i) => part / sizes[i]),
    weights = sizes.map((size, i) => size * classWeights[Math.round(y[i])]);
  const supportVectors = rows.length === count ? model.supportVectors : undefined;
  return { name, cost, gamma, x, y, weights, probes, scores: model.score(probes), supportVectors };
}

const cases = [
  await made("plain rows", { dimension: 2, count: 120, cost: 1, gamma: 0.5 }),
  await made("a weak penalty", { dimension: 3, count: 250, cost: 50, gamma: 0.25 }),
  await made("a penalty that leaves no vector free", { dimension: 1, count: 40, cost: 1 / 128, gamma: 1 }),
  await made("class weights", { dimension: 2, count: 100, cost: 2, gamma: 1, classWeights: [0.25, 3] }),
  await made("repeated rows", { dimension: 3, count: 80, cost: 0.5, gamma: 0.5, copies: () => 1 + random.integer(6) }),
  await made("fuzzy labels", {
    dimension: 2,
    count: 60,
    cost: 1,
    gamma: 1,
    copies: () => 1 + random.integer(9),
    fuzzy: true,
  }),
];
const about = "Decision values of LIBSVM on simulated rows. test/binning/classify_fixture.ts remakes this file.";
await Deno.writeTextFile(
  new URL("../fixtures/libsvm.json", import.meta.url),
  `{"about":${JSON.stringify(about)},"cases":[\n${cases.map((item) => JSON.stringify(item)).join(",\n")}\n]}\n`,
);
