// The program that start_up.ts times: it imports the library and fits the robot's four journeys.
import { eq, fit, gp, interval, total } from "unbin";

const [legs, metres]: [number[][], number[]] = JSON.parse(Deno.args[0]);
console.log((await fit(gp(eq()), legs.map(([s, t]) => total(interval(s, t))), metres)).logMarginalLikelihood);
