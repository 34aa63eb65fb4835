import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { JSDOM } from "jsdom";
import { PNG } from "pngjs";
import { figureFragment } from "../../lib/display/html.ts";
import { chart, Figure, panels } from "../../lib/display/mod.ts";

const axes = { x: "Age (years)", y: "People per year" };
const bins = { from: [0, 10], to: [10, 30], height: [4, 6] };
const curve = chart({ title: "Ages", ...axes }, [
  { kind: "bins", name: "Census", ...bins, error: 1 },
  { kind: "line", name: "Estimate", x: [0, 15, 30], y: [3, 6, 5], lower: [2, 5, 4], upper: [4, 7, 6], band: "95%" },
]);
const square = (x, y, side) => [[x, y], [x + side, y], [x + side, y + side], [x, y + side]];

const parse = (svg) => new JSDOM(svg, { contentType: "image/svg+xml" }).window.document;
const texts = (svg) => [...parse(svg).querySelectorAll("text")].map((node) => node.textContent);

/** A figure's picture, and the colour at given fractions of its plotting area, from the bottom left. */
async function picture(figure, options) {
  const image = PNG.sync.read(Buffer.from(await figure.png(options)));
  const page = parse(await figure.svg(options));
  const dot = (x, y) => [...image.data.subarray(4 * (y * image.width + x)).subarray(0, 3)];
  const [left, top] = page.querySelector(".xy .overplot > g, .xy .plot").getAttribute("transform").match(/[\d.]+/g);
  const [width, height] = ["width", "height"].map((key) => page.querySelector(".plotclip rect").getAttribute(key));
  const at = (u, v) => dot(Math.round(2 * (+left + u * width)), Math.round(2 * (+top + (1 - v) * height)));
  return { image, dot, at };
}

Deno.test("the same figure gives the same bytes, whatever is drawn meanwhile", async () => {
  const [first, , second] = await Promise.all([curve.svg(), curve.withNote("Other").svg(), curve.svg()]);
  assert.equal(first, second);
  assert.deepEqual(await curve.pdf(), await curve.pdf());
});

Deno.test("users' text is drawn as it was typed, wherever it stands", async () => {
  const label = (place) => `<b>${place}</b> &amp; $x$ "url('#a')"`;
  const places = ["title", "x", "y", "name", "category", "text", "panel", "note", "bar"];
  const bars = chart({ title: label("panel"), x: label("x"), y: label("y") }, [
    { kind: "bars", name: label("name"), x: [label("category")], y: [1] },
    { kind: "text", x: label("category"), y: 2, text: label("text") },
  ]);
  const heat = chart({}, [{ kind: "heatmap", name: label("bar"), x: [0], y: [0], z: [[1]] }]);
  const figure = panels([bars, heat], { title: label("title") }).withNote(`${label("note")}\u0007`);
  const drawn = texts(await figure.svg({ width: 1600 }));
  for (const place of places) assert.ok(drawn.includes(label(place)), `${place} is not among ${drawn}`);
});

Deno.test("users' text cannot end the script of a web page", async () => {
  const attack = '"></script><img src=x><!--';
  const figure = new Figure({ data: [{ y: [1], name: attack }], title: attack, notes: [attack] });
  const { document } = new JSDOM(await figure.html()).window;
  assert.equal(document.title, attack);
  assert.deepEqual([...document.body.children].map(({ tagName }) => tagName), ["SCRIPT", "DIV", "SCRIPT"]);
  assert.equal(document.querySelectorAll("img, [src], [href]").length, 0);
});

Deno.test("on a phone, a page's panels stand one above the other", async () => {
  const fragment = await figureFragment(panels([curve, curve]));
  const layoutAt = (width) => {
    let drawn;
    new JSDOM(fragment, {
      runScripts: "dangerously",
      beforeParse(window) {
        Object.defineProperty(window.HTMLElement.prototype, "clientWidth", { value: width });
        Object.assign(window, {
          structuredClone,
          Plotly: { react: (_box, _data, layout) => drawn = layout },
          matchMedia: () => ({ matches: false }),
          ResizeObserver: class {
            observe() {}
          },
        });
      },
    });
    return drawn;
  };
  const [phone, laptop] = [360, 720].map(layoutAt);
  assert.equal(phone.width, 360);
  assert.ok(phone.yaxis2.domain[1] < phone.yaxis.domain[0]);
  assert.ok(laptop.xaxis2.domain[0] > laptop.xaxis.domain[1]);
});

Deno.test("journal sizes are true on paper, with type of at least 7 points", async () => {
  for (const [options, mm] of [[{ size: "two-column" }, 175], [{ size: "one-column", width: "3.5in" }, 88.9]]) {
    const points = /MediaBox \[0 0 ([\d.]+)/.exec(Buffer.from(await curve.pdf(options)).toString("latin1"))[1];
    assert.ok(Math.abs(points * 25.4 / 72 - mm) < 0.15);
    const sizes = [...(await curve.svg(options)).matchAll(/font-size: ([\d.]+)px/g)].map(([, px]) => 0.75 * px);
    assert.ok(sizes.length > 0 && Math.min(...sizes) >= 7);
  }
  const png = Buffer.from(await curve.png({ size: "one-column" }));
  const dotsPerMetre = png.readUInt32BE(png.indexOf("pHYs") + 4);
  assert.equal(Math.round(dotsPerMetre * 0.0254), 600);
  assert.ok(Math.abs(1000 * PNG.sync.read(png).width / dotsPerMetre - 85) < 0.15);
});

Deno.test("long titles, names and notes stay on a narrow page, and the legend stays off the data", async () => {
  const long = "A sentence that is far too long to fit on one line of a narrow page";
  const figure = panels([
    chart({ title: long, x: long, y: long }, [
      { kind: "boxes", name: long, x: [long, long, "B"], y: [1e5, 2e5, -3e5] },
      { kind: "points", name: "Points", x: ["B"], y: [0], errorY: 1e4 },
    ]),
    chart({ logY: true }, [{ kind: "steps", name: "Steps", ...bins }]),
    chart(axes, [{ kind: "heatmap", name: long, x: [0, 1e6], y: ["North"], z: [[-12345, 1]] }]),
  ], { title: long }).withNote(`${long} ${"x".repeat(90)}`);
  const { image: { width, height }, dot } = await picture(figure, { width: 330 });
  const border = [
    ...Array.from({ length: width }, (_, x) => [dot(x, 0), dot(x, height - 1)]),
    ...Array.from({ length: height }, (_, y) => [dot(0, y), dot(width - 1, y)]),
  ];
  assert.ok(border.flat(2).every((channel) => channel === 255));

  const page = parse(await figure.svg({ width: 330 }));
  const top = (selector) => Number(page.querySelector(selector).getAttribute("transform").match(/[\d.]+/g)[1]);
  const legendBottom = top(".legend") + Number(page.querySelector(".legend .bg").getAttribute("height"));
  assert.ok(legendBottom < top(".xy .overplot > g, .xy .plot"));
});

Deno.test("holes are empty and islands in them are filled, whichever way the rings run", async () => {
  const rings = [[square(4, 4, 2), square(0, 0, 10), square(2, 2, 6)], [square(10, 0, 10).reverse()]];
  const map = chart({ xRange: [0, 20], yRange: [0, 10] }, [{ kind: "shapes", name: "V", rings, values: [0, 1] }]);
  const { at } = await picture(map, { width: 400 });
  const [rim, hole, island, neighbour] = [1, 3, 5, 15].map((x) => at(x / 20, 0.5));
  const near = (colour, wanted) => colour.every((channel, k) => Math.abs(channel - wanted[k]) < 8);
  assert.deepEqual(hole, [255, 255, 255]);
  assert.ok(near(rim, [68, 1, 84]) && near(island, [68, 1, 84]) && near(neighbour, [253, 231, 37]));
});

Deno.test("a heat map has its rows from the bottom, sharp cells and empty gaps", async () => {
  const heat = chart({}, [{ kind: "heatmap", name: "V", x: [0, 1, 4], y: [0, 1], z: [[0, 1], [null, 0]] }]);
  const { at } = await picture(heat, { width: 400 });
  assert.deepEqual(
    [at(0.24, 0.48), at(0.26, 0.48), at(0.24, 0.52), at(0.26, 0.52)],
    [[68, 1, 84], [253, 231, 37], [255, 255, 255], [68, 1, 84]],
  );
});

Deno.test("a figure is saved by its extension, and what cannot be drawn is refused", async () => {
  const folder = await Deno.makeTempDir();
  try {
    const arrow = new Figure({ data: [{ y: [1, 2] }], layout: { annotations: [{ x: 0, y: 1, text: "Here" }] } });
    for (const [name, start] of [["a.SVG", /^<svg/], ["new/a.pdf", /^%PDF/], ["a.png", /^.PNG/]]) {
      await arrow.save(`${folder}/${name}`, { width: 200 });
      assert.match(await Deno.readTextFile(`${folder}/${name}`), start);
    }
    const refuses = (work, message) => assert.rejects(work, { name: "InputError", message });
    await refuses(curve.save(`${folder}/a.jpg`), /a\.jpg.*\.svg, \.png, \.pdf, \.html/);
    await refuses(curve.svg({ size: "A4" }), /`size` is "A4"/);
    await refuses(curve.svg({ width: 85 }), /`width` is 85.*"89mm"/);
    await refuses(panels([curve, curve], { columns: 1 }).svg({ height: 150 }), /no room/);
    await refuses(new Figure({ data: [{ type: "scattergl", y: [1] }] }).svg(), /only in a browser/);
    await refuses(new Figure({ data: [{ mode: "markers", y: new Float64Array(50_001) }] }).svg(), /50001 marks/);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("a notebook gets a picture always, and the data only when it is small and not being saved", async () => {
  const shown = (figure) => figure[Symbol.for("Jupyter.display")]();
  const JSON_TYPE = "application/vnd.plotly.v1+json", still = ["image/png", "text/plain"];
  const before = Deno.env.get("UNBIN_STATIC_FIGURES");
  try {
    Deno.env.delete("UNBIN_STATIC_FIGURES");
    const bundle = await shown(curve.withNote("Simulated data"));
    assert.ok(bundle[JSON_TYPE].layout.annotations.some(({ text }) => text === "Simulated data"));
    assert.equal(bundle[JSON_TYPE].config.showSendToCloud, false);
    assert.equal(PNG.sync.read(Buffer.from(bundle["image/png"], "base64")).width, 900);
    assert.ok(bundle["image/png"].length < 50_000);
    const y = Array.from({ length: 8000 }, (_, i) => Math.sqrt(i));
    const small = { width: 200, height: 200 };
    assert.deepEqual(Object.keys(await shown(new Figure({ data: [{ y }], layout: small }))), still);
    Deno.env.set("UNBIN_STATIC_FIGURES", "1");
    assert.deepEqual(Object.keys(await shown(new Figure({ data: [{ y: [1] }], layout: small }))), still);
  } finally {
    before === undefined ? Deno.env.delete("UNBIN_STATIC_FIGURES") : Deno.env.set("UNBIN_STATIC_FIGURES", before);
  }
  assert.equal(Deno.inspect(curve), "Figure: Ages (Census, Estimate)");
});
