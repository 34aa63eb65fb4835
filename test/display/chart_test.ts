import assert from "node:assert/strict";
import { chart, Figure, panels } from "../../lib/display/mod.ts";

const axes = { x: "Age (years)", y: "People" };
const line = (name, extra = {}) => ({ kind: "line", name, x: [1, 2, 3], y: [4, 5, 6], ...extra });
const legend = (figure) =>
  figure.toJSON().data.filter((trace) => trace.showlegend).sort((a, b) => a.legendrank - b.legendrank);
const refuses = (make, message) => assert.throws(make, { name: "InputError", message });

Deno.test("a figure survives JSON, typed arrays and gaps included", () => {
  const figure = chart(axes, [line("A", { x: Float64Array.of(1, 2, 3), y: [4, null, 6] })]).withNote("Simulated data");
  const spec = JSON.parse(JSON.stringify(figure));
  assert.deepEqual([spec.data[0].x, spec.data[0].y, spec.notes], [[1, 2, 3], [4, null, 6], ["Simulated data"]]);
  assert.deepEqual(new Figure(spec).toJSON(), figure.toJSON());
});

Deno.test("a figure is changed neither by its input, its output nor a note", () => {
  const y = [1, 2], figure = new Figure({ data: [{ y }] });
  y[0] = 9;
  figure.toJSON().data[0].y[1] = 9;
  assert.deepEqual(figure.withNote("Once").withNote("Once").toJSON().notes, ["Once"]);
  assert.deepEqual(figure.toJSON(), { data: [{ y: [1, 2] }], layout: {} });
});

Deno.test("bad data is refused with the layer, the item and the remedy", () => {
  refuses(() => chart(axes, [line("A", { y: [1, NaN, 3] })]), /layers\[0\] \("A"\): y\[1\] is NaN.*null for a gap/);
  refuses(() => chart(axes, [line("A", { y: [1, undefined, 3] })]), /y\[1\] is undefined/);
  refuses(() => chart(axes, [line("A", { y: [1, 2] })]), /y has 2 entries but x has 3/);
  refuses(() => chart(axes, [line("A", { lower: [1, 2, 3] })]), /upper is undefined/);
  refuses(() => chart({ logY: true }, [line("A", { y: [1, 0, 3] })]), /y\[1\] is 0, which a log axis/);
  refuses(() => chart({ logX: true, xRange: [0, 9] }, [line("A")]), /xRange is 0/);
  refuses(() => chart(axes, [line("A", { color: 1 })]), /no option "color".*colour/);
  refuses(() => chart(axes, [line("A", { colour: "red" })]), /colour is "red"/);
  refuses(() => chart(axes, [{ kind: "pie" }]), /kind is "pie"/);
  refuses(() => chart(axes, []), /no layers/);
  refuses(() => chart(axes, [{ kind: "bins", name: "B", from: [2], to: [1], height: [1] }]), /bin 0 runs from 2 to 1/);
  refuses(() => chart(axes, [{ kind: "points", name: "P", x: [1], y: [1], errorY: [-1] }]), /errorY\[0\] is -1/);
  refuses(() => chart(axes, [{ kind: "heatmap", name: "H", x: [1, 2, 3], y: [1], z: [[1], [2]] }]), /2 rows of 1/);
  refuses(() => chart(axes, [{ kind: "shapes", name: "S", rings: [[[0, 0], [1, 1]]] }]), /rings\[0\] holds 0/);
  refuses(() => new Figure({ data: [{ z: [[1, Infinity]] }] }), /data\[0\]\.z\[0\]\[1\] is Infinity/);
  refuses(() => panels([panels([chart(axes, [line("A")]), chart(axes, [line("B")])])]), /figures\[0\]/);
});

Deno.test("a band is listed after its line, and says whose it is only when that is unclear", () => {
  const band = { lower: [3, 4, 5], upper: [5, 6, 7], band: "95% interval" };
  const names = (...layers) => legend(chart(axes, layers)).map(({ name }) => name);
  assert.deepEqual(names(line("A", band), line("B", { legend: false })), ["A", "95% interval"]);
  assert.deepEqual(names(line("A", band), line("B", band)), ["A", "A: 95% interval", "B", "B: 95% interval"]);
});

Deno.test("steps and their band break between bins that do not touch", () => {
  const bins = { from: [0, 1, 3], to: [1, 2, 4], height: [5, 6, 7], lower: [4, 5, 6], upper: [6, 7, 8] };
  const [band, steps] = chart(axes, [{ kind: "steps", name: "S", ...bins }]).toJSON().data;
  assert.deepEqual([steps.x, steps.y], [[0, 1, 1, 2, null, 3, 4], [5, 5, 6, 6, null, 7, 7]]);
  assert.deepEqual(band.y, [6, 6, 7, 7, 5, 5, 4, 4, null, 8, 8, 6, 6]);
});

Deno.test("series never look alike, even past the end of the palette", () => {
  const layers = [...Array.from({ length: 20 }, (_, i) => line(`S${i}`)), line("Chosen", { colour: 0 })];
  assert.equal(new Set(legend(chart(axes, layers)).map(({ line }) => line.color + line.dash)).size, 21);
});

Deno.test("panels give a name one colour and one entry, and keep each note once", () => {
  const figure = panels([
    chart(axes, [line("Truth"), line("Fit")]).withNote("Simulated data"),
    chart(axes, [line("Fit"), line("Flat")]).withNote("Simulated data"),
  ]);
  const { data, notes } = figure.toJSON(), colours = data.map(({ line }) => line.color);
  assert.deepEqual(legend(figure).map(({ name }) => name), ["Truth", "Fit", "Flat"]);
  assert.equal(colours[1], colours[2]);
  assert.equal(new Set(colours).size, 3);
  assert.deepEqual(data.map(({ xaxis }) => xaxis), ["x", "x", "x2", "x2"]);
  assert.deepEqual(notes, ["Simulated data"]);
});

Deno.test("a map of 2,000 polygons takes a few dozen traces and loses none", () => {
  const values = Array.from({ length: 2000 }, (_, i) => i);
  const rings = values.map((i) => [[[i, 0], [i + 1, 0], [i, 1]]]);
  const fills = chart(axes, [{ kind: "shapes", name: "S", rings, values }]).toJSON().data.filter(({ fill }) => fill);
  assert.ok(fills.length <= 64);
  assert.equal(fills.flatMap(({ x }) => x).filter((x) => x === null).length, 2000);
});
