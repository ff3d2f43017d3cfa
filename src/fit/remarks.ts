/** What a user must be told about a fit, said once however many members it holds for. */

import { show } from "../scene/problem.ts";
import type { Solution } from "./minimise.ts";
import type { Problem } from "./problem.ts";
import type { Uncertainty } from "./uncertainty.ts";

/** Two open parameters that are this correlated trade against each other. */
const trading = 0.9;

export class Remarks {
  private readonly problem: Problem;
  /** How many fits each holds for, by its fact and its remedy. */
  private readonly counts = new Map<string, { remedy: string; count: number; first: number }>();
  private inHand = { member: 0, noted: new Set<string>() };

  constructor(problem: Problem) {
    this.problem = problem;
  }

  add(
    member: number,
    { point }: Solution,
    { verdicts, correlations, errors, isPoor, widenings, reducedChiSquare }: Uncertainty,
  ): void {
    const { parameters, sets, scene } = this.problem;
    this.inHand = { member, noted: new Set() };
    const isAlone = scene.ensemble.size === 1;
    for (const [j, { key }] of parameters.entries()) {
      const partners = parameters.filter(
        (_, k) => verdicts[k] === "undetermined" && Math.abs(correlations[j][k]) > trading,
      );
      if (verdicts[j] === "on a bound")
        this.note(
          `${key} sits on its ${point[j] <= 0 ? "lower" : "upper"} bound`,
          "Widen the range, or look for what the model lacks.",
        );
      else if (verdicts[j] === "ambiguous")
        this.note(
          `Another value of ${key} fits as well`,
          "Narrow its bounds to the one that makes sense, or add data.",
        );
      else if (verdicts[j] === "undetermined" && partners.length > 1)
        this.note(
          `The data cannot tell apart ${new Intl.ListFormat("en-GB").format(partners.map((it) => it.key))}`,
          "Fix one of them, or add data under other conditions.",
        );
      else if (verdicts[j] === "undetermined")
        this.note(`The data cannot determine ${key}`, "Fix it, or add data that depend on it more.");
    }
    if (errors.some(Number.isNaN))
      this.note("No errors can be given, since there are no more data than parameters", "Give each data set a sigma.");
    if (isPoor) {
      const size = isAlone && reducedChiSquare ? ` (χ² is ${show(reducedChiSquare)} for each degree of freedom)` : "";
      this.note(
        `The model misses the data by more than their sigma allows${size}`,
        "The errors are widened to match, but the model may be wrong.",
      );
    }
    for (const [i, widening] of widenings.entries()) {
      const size = isAlone ? `, by ${show(Number(widening.toPrecision(2)))} times` : "";
      if (widening > 1.5)
        this.note(
          `The residuals of ${sets[i].name} run in trends`,
          `The errors are widened for that${size}, but the model lacks something.`,
        );
    }
  }

  warnings(skipped: number): string[] {
    const { ensemble } = this.problem.scene;
    const list = [...this.counts].map(([fact, { remedy, count, first }]) => {
      const whom = count > 1 ? `, in ${count} of ${ensemble.size} fits` : `, for ${ensemble.label(first)}`;
      return `${fact}${ensemble.size > 1 ? whom : ""}. ${remedy}`;
    });
    const gaps = `Skipped ${skipped} of the ${ensemble.size} members, for gaps in their keys or for lack of data.`;
    return skipped > 0 ? [...list, gaps] : list;
  }

  private note(fact: string, remedy: string): void {
    const { member, noted } = this.inHand;
    const { count = 0, first = member } = this.counts.get(fact) ?? {};
    if (!noted.has(fact)) this.counts.set(fact, { remedy, count: count + 1, first });
    noted.add(fact);
  }
}
