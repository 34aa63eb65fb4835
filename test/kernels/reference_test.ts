import * as unbin from "unbin";
import { close, fixture, refuses, simpson, times } from "../support.ts";

const {
  at,
  box,
  customKernel,
  eq,
  gp,
  interval,
  kernelProduct,
  kernelSum,
  linear,
  matern12,
  mean,
  periodic,
  polygon,
  total,
  white,
} = unbin;
const measure = (side) => side.at ? at(side.at) : total(side.box ? box(...side.box) : polygon(side.polygon));
const between = (kernel, a, b) => gp(kernel).covariance([a], [b]).get(0, 0);

Deno.test("covariances agree with 60-digit arithmetic", () => {
  for (const { kernel, lengthscale, a, b, covariance, scale } of JSON.parse(fixture("covariances.json"))) {
    const pair = [a, b].map(measure), prior = gp(unbin[kernel]({ lengthscale })), isEq = kernel === "eq";
    const tolerance = a.polygon || b.polygon
      ? isEq ? 1e-8 : 1e-4
      : isEq || pair[0].region.dimension === 1
      ? 1e-10
      : 1e-7;
    const found = [prior.covariance([pair[0]], [pair[1]]).get(0, 0), prior.covariance(pair).get(0, 1)];
    close(found, [covariance, covariance], tolerance * scale, `${kernel} ${pair}`);
  }
});

const FORMULAS = {
  eq: (r) => Math.exp(-r * r / 2),
  matern12: (r) => Math.exp(-r),
  matern32: (r) => (1 + 3 ** 0.5 * r) * Math.exp(-(3 ** 0.5) * r),
  matern52: (r) => (1 + 5 ** 0.5 * r + 5 * r * r / 3) * Math.exp(-(5 ** 0.5) * r),
};

Deno.test("intervals of every width and offset agree with quadrature, across each change of formula", () => {
  const random = new unbin.Random(7);
  for (const [name, k] of Object.entries(FORMULAS)) {
    for (let trial = 0; trial < 150; trial++) {
      const [w, v] = times(2, () => 10 ** random.uniform(-4, 0.7)),
        s = random.uniform(-1.5, 1.5) * (trial % 2 ? w + v : 2);
      const overlap = (r) => Math.max(0, Math.min(w, s + v + r) - Math.max(0, s + r));
      const knots = [-s - v, -s, w - s - v, w - s, 0].filter((r) => r >= -s - v && r <= w - s).sort((p, q) => p - q);
      const expected = knots.slice(1).reduce(
        (sum, to, i) => sum + simpson((r) => k(Math.abs(r)) * overlap(r), knots[i], to, 600),
        0,
      );
      close(
        between(unbin[name](), mean(interval(0, w)), mean(interval(s, s + v))),
        expected / (w * v),
        1e-10,
        `${name} ${[w, v, s]}`,
      );
    }
  }
});

Deno.test("a custom kernel's quadrature agrees with each closed form", () => {
  const triangle = polygon({ type: "Polygon", coordinates: [[[0, 0], [2, 0.5], [0.5, 1.5], [0, 0]]] });
  const plane = [at([0.3, 0.2]), total(box([0, 0], [1, 2])), mean(triangle)];
  const wave = (r) => Math.exp(-2 * Math.sin(Math.PI * r / 5) ** 2 / 1.5 ** 2);
  const pairs = [
    [eq({ lengthscale: [1, 2] }), (x, y) => FORMULAS.eq(Math.hypot(x[0] - y[0], (x[1] - y[1]) / 2))],
    [periodic({ period: 5, lengthscale: 1.5 }), (x, y) => wave(x[0] - y[0]) * wave(x[1] - y[1])],
    [
      kernelSum([linear({ origin: [1, 2] }), unbin.constant()]).scaled(3),
      (x, y) => 3 + 3 * ((x[0] - 1) * (y[0] - 1) + (x[1] - 2) * (y[1] - 2)),
    ],
    [kernelProduct([eq(), linear()], { axes: [[1], [0]] }), (x, y) => x[0] * y[0] * FORMULAS.eq(x[1] - y[1])],
  ];
  for (const [kernel, formula] of pairs) {
    close(gp(customKernel(formula)).covariance(plane).data, gp(kernel).covariance(plane).data, 1e-7, kernel.name);
  }
  const line = [total(interval(0, 2)), total(interval(1, 4))],
    kinked = customKernel(([x], [y]) => Math.exp(-Math.abs(x - y)));
  close(gp(kinked).covariance(line).data, gp(matern12()).covariance(line).data, 1e-3);
});

Deno.test("a rectangle as a polygon is a box, from lengthscales far below its size to far above", () => {
  const corners = [[[0, 0], [3, 2]], [[3, 1], [4, 5]], [[1, 1], [3.5, 1.5]]], points = [at([1, 1]), at([3, 2])];
  const turn = ([x, y]) => [5e5 + 0.6 * x - 0.8 * y, 4e5 + 0.8 * x + 0.6 * y];
  const ring = ([[a, b], [c, d]]) => [[a, b], [c, b], [c, d], [a, d], [a, b]];
  for (const [name, tolerance] of [["eq", 1e-8], ["matern12", 1e-4], ["matern52", 1e-4]]) {
    for (const lengthscale of [0.02, 1, 300, [0.5, 2]]) {
      const prior = gp(unbin[name]({ lengthscale })), move = lengthscale.length ? (p) => p : turn;
      const exact = prior.covariance([...corners.map((c) => total(box(...c))), ...points]);
      const found = prior.covariance([
        ...corners.map((c) => total(polygon({ type: "Polygon", coordinates: [ring(c).map(move)] }))),
        ...points.map(({ region }) => at(move(region.low))),
      ]);
      const errors = unbin.Matrix.of(
        5,
        5,
        (i, j) => (found.get(i, j) - exact.get(i, j)) / Math.sqrt(exact.get(i, i) * exact.get(j, j)),
      );
      close(errors.data, Array(25).fill(0), tolerance, `${name} ${lengthscale}`);
    }
  }
});

Deno.test("white noise gives totals the covariance of their overlap", () => {
  close(between(white({ variance: 2 }), total(box([0, 0], [2, 2])), total(box([1, 1], [5, 1.5]))), 1, 1e-15);
  close(gp(white()).covariance([at(1), at(2), total(interval(0, 3))]).data, [1, 0, 0, 0, 1, 0, 0, 0, 3], 1e-15);
});

Deno.test("a kernel that cannot be used is refused with its cause", () => {
  refuses(() => eq({ lengthscale: -1 }), /lengthscale is -1/);
  refuses(() => eq({ lengthScale: 1 }), /no option "lengthScale"/);
  refuses(() => gp(eq), /a function, not a kernel/);
  refuses(() => gp(eq({ lengthscale: [1, 2] })).predict([at(0)]), /2 lengthscales but .* dimension 1/);
  refuses(() => gp(customKernel(() => NaN)).predict([at(0)]), /gave NaN/);
  refuses(
    () => gp(customKernel(([x], [y]) => FORMULAS.eq(x - y))).predict([total(interval(0, 1e4))]),
    /does not settle/,
  );
  refuses(() => kernelProduct([eq(), eq()], { axes: [[0], [0]] }), /each axis from 0 once/);
});
