/** Heat pulses against the scalar baseline, and how a fractional run grows with its steps. */
import { baselineNanoseconds, medianOf, printRow, rounded, runScene } from "./harness.ts";

const onOneCore = ["--device", "cpu", "--threads", "1"];

function heatPulses(): void {
  const numerics = { cells: 200, steps: 9600, check: false };
  const sweep = {
    "law.relaxationTime": { from: 0.05, to: 0.8, count: 64 },
    "parameters.energy": { from: 1e3, to: 1e5, count: 64 },
  };
  console.log("4096 members of heat-pulse, 200 cells, 9600 steps. CPU time of the whole process, per node-step.");
  const baseline = baselineNanoseconds();
  printRow("Scalar C baseline", `${rounded(baseline)} ns`);
  const { cpu, wall } = medianOf(
    () => runScene("heat-pulse", { numerics, sweep }, onOneCore),
    (it) => it.cpu,
  );
  const each = (1e9 * cpu) / (4096 * numerics.cells * numerics.steps);
  printRow(
    "skindepth f32, 1 core",
    `${rounded(each)} ns, in ${rounded(wall)} s`,
    `${rounded(baseline / each)} × baseline`,
  );
}

function fractionalMemory(): void {
  console.log("fractional-heat-wave on 400 cells. CPU time and peak memory of the whole process.");
  const [short, long] = [10_000, 100_000].map((steps) => {
    const usage = runScene("fractional-heat-wave", { numerics: { cells: 400, steps } }, onOneCore);
    printRow(`${steps.toLocaleString("en")} steps`, `${rounded(usage.cpu)} s, ${rounded(usage.megabytes)} MB`);
    return usage;
  });
  printRow(
    "Ten times the steps",
    `${rounded(long.cpu / short.cpu)} × the time`,
    `${rounded(long.megabytes / short.megabytes)} × the memory`,
  );
}

export function transport(): void {
  heatPulses();
  fractionalMemory();
  for (const name of ["pollutant-front", "heat-pulse"])
    printRow(`${name} as written`, `${rounded(runScene(name, {}, onOneCore).wall)} s`);
}
