/**
 * Holds accelerated runs to direct ones in f64 over a whole 54 kyr cycle, after 2 kyr of spin-up. The direct runs take
 * about half an hour of one core. Name one case to run only that.
 */
import { cases, differences, limits, runLong } from "../test/column/long-runs.ts";

for (const [name, base] of Object.entries(cases).filter(([it]) => (process.argv[2] ?? it) === it)) {
  const scene = {
    ...base,
    time: { duration: "56 kyr", discard: "2 kyr" },
    numerics: { nodes: 40, stepsPerDay: 30 },
    output: { ...base.output, samplesPerDay: 30 },
  };
  const direct = await runLong(scene, "direct", { device: "cpu", precision: "f64" });
  for (const precision of ["f64", "f32"]) {
    const found = differences(await runLong(scene, "accelerated", { device: "cpu", precision }), direct);
    const passes =
      found.mean <= limits.mean && found.extremes <= limits.extremes && found.histogram <= limits.histogram;
    const figures = `mean ${found.mean.toFixed(3)} K, extremes ${found.extremes.toFixed(3)} K, histograms ${(100 * found.histogram).toFixed(2)} %`;
    console.log(`${name}, ${precision}: ${figures}: ${passes ? "passed" : "FAILED"}`);
    if (!passes) process.exitCode = 1;
  }
}
