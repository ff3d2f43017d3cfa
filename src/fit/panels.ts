/** The default plot of a fit: data against the model for a few fits, and the estimates across many. */
import type { Panel } from "../result/panels.ts";
import type { Fit } from "./result.ts";

const mostComparisons = 12;

function acrossMembers({ problem, ensembleDimensions, dimensions, memberCoordinates, variables }: Fit): Panel[] {
  const swept = ensembleDimensions.filter((it) => it !== "member" && dimensions[it].values.length > 1);
  const isMap = "site_longitude" in memberCoordinates && "site_latitude" in memberCoordinates;
  return problem.parameters.map(({ key, path, isLog }): Panel => {
    const value = path.join("_");
    const sorted = variables[value].data.filter(Number.isFinite).sort();
    const log = isLog && sorted[sorted.length - 1] > 10 * sorted[0];
    if (dimensions.member?.values.length > 1)
      return {
        kind: "members",
        title: key,
        value,
        log,
        ...(isMap && { x: "site_longitude", y: "site_latitude" }),
      };
    return { kind: "lines", title: key, y: [value, `${value}_low`, `${value}_high`], x: swept[0] };
  });
}

export function fitPanels(fit: Fit): Panel[] {
  const { sets, scene } = fit.problem;
  const { size } = scene.ensemble;
  const isFew = size * sets.length <= mostComparisons;
  const solved = [...fit.variables.status.data.keys()].filter((it) => fit.variables.status.data[it] === 0);
  const comparisons = (isFew ? solved : solved.slice(0, 1)).flatMap((member) =>
    sets.slice(0, mostComparisons).flatMap(({ name, abscissa, byMember }): Panel[] => {
      if (size > 1 && byMember.every((it) => it.length < 2)) return [];
      const [measured, fitted, residual, curve] = ["measured", "fitted", "residual", "curve"].map(
        (it) => `${name}_${it}`,
      );
      const common = { kind: "comparison", x: `${name}_${abscissa?.name ?? "point"}`, member } as const;
      const model = curve in fit.variables ? { curve } : { fitted };
      const residuals =
        size === 1
          ? [{ ...common, title: sets.length > 1 ? `Residuals of ${name}` : "Residuals", measured: residual }]
          : [];
      return [
        { ...common, title: sets.length > 1 ? `${name} and the model` : "Data and model", measured, ...model },
        ...residuals,
      ];
    }),
  );
  return size === 1 || (isFew && size < 4 && comparisons.length > 0)
    ? comparisons
    : [...acrossMembers(fit), ...comparisons];
}
