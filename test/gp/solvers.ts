import assert from "node:assert/strict";
import { gp } from "unbin";
import { close } from "../support.ts";

/** Asserts that the solver chosen is `name`, and that it says everything that the dense one says. */
export function agreesWithDense(name, kernel, { data, values, noise, questions }) {
  const [chosen, dense] = ["auto", "dense"].map((solver) =>
    gp(kernel, { solver, mean: "estimate" }).condition(data, values, { noise })
  );
  assert.equal(chosen.report.solver, name);
  const same = (read, label, tolerance = 1e-8) => {
    const expected = read(dense);
    close(
      read(chosen),
      expected,
      tolerance * Math.max(1, ...Array.from(expected, Math.abs)),
      `${kernel.name} ${label}`,
    );
  };
  same((posterior) => [posterior.logMarginalLikelihood], "likelihood");
  for (const key of ["mean", "variance"]) {
    same((posterior) => posterior.predict(questions)[key], key);
    same((posterior) => posterior.leaveOneOut()[key], `left-out ${key}`);
  }
  same((posterior) => posterior.covariance(questions).data, "covariance");
  same((posterior) => posterior.inference.gradient([posterior.data.noise], 1.5), "gradient", 1e-5);
}
