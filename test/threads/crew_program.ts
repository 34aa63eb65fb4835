// Large enough that the kernel matrix, its factor and its gradient are all shared out.
import { gp } from "../../lib/gp/mod.ts";
import { eq } from "../../lib/kernels/mod.ts";
import { interval, total } from "../../lib/regions/mod.ts";

const bins = Array.from({ length: 640 }, (_, i) => total(interval(i / 10, i / 10 + 1.37)));
const posterior = gp(eq()).condition(bins, bins.map((_, i) => Math.sin(i / 9)), { noise: 0.1 });
console.log(posterior.logMarginalLikelihood, ...posterior.inference.gradient([]));
