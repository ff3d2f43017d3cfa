/** The default plot: the curves as an instrument shows them, then working curves over the sweep. */
import type { Panel } from "../../result/panels.ts";
import type { Result } from "../../result/result.ts";

function curves({ variables, dimensions, ensembleDimensions }: Result): Panel[] {
  const againstTime = (title: string, name: string): Panel => ({ kind: "lines", title, y: [name], x: "time" });
  if (variables.difference_current) {
    const y = ["difference_current", "forward_current", "backward_current"];
    const title = "Pulse voltammogram (oxidation positive)";
    return [
      { kind: "lines", title, y: ensembleDimensions.length > 0 ? y.slice(0, 1) : y, yTitle: "current", x: "potential" },
    ];
  }
  if (dimensions.segment || !variables.time)
    return [{ kind: "lines", title: "Voltammogram (oxidation positive)", y: ["current"], x: "potential" }];
  return [againstTime("Current (oxidation positive)", "current"), againstTime("Potential", "potential")];
}

function workingCurves({ variables, dimensions, ensembleDimensions }: Result): Panel[] {
  const x = ensembleDimensions.find((it) => dimensions[it].values.length > 1);
  if (!x) return [];
  const last = { sample: dimensions.sample.values.length - 1 };
  const wanted: [title: string, name: string, at?: Record<string, number>][] = variables.effective_electrons
    ? [
        ["Current at the last potential", "current", last],
        ["Electrons at the last potential", "effective_electrons", last],
      ]
    : [
        variables.peak_current
          ? ["First peak", "peak_current", { segment: 0 }]
          : ["Current at the end", "current", last],
        ["Half-wave potential", "half_wave_potential", { segment: 0 }],
        ["Peak separation", "peak_separation"],
      ];
  return wanted
    .filter(([, name]) => name in variables)
    .map(([title, name, at]) => ({ kind: "lines", title, y: [name], x, at }));
}

function concentrations({ variables, dimensions }: Result): Panel[] {
  if (!variables.concentration) return [];
  const snapshot = dimensions.snapshot.values.length - 1;
  const title = "Concentration at the end";
  if (!dimensions.r) return [{ kind: "lines", title, y: ["concentration"], x: "z", at: { snapshot } }];
  return Array.from({ length: Math.min(dimensions.species.values.length, 4) }, (_, species) => ({
    kind: "map",
    title,
    value: "concentration",
    x: "r",
    y: "z",
    at: { snapshot, species },
    equalScales: true,
  }));
}

export function panels(result: Result): Panel[] {
  return [...curves(result), ...workingCurves(result), ...concentrations(result)];
}
