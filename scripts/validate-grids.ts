/** The grid model's checks that take too long for the tests: case F1 at its shortest steps, and the balcony's meshes. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { parseScene, solve } from "../src/index.ts";
import { slab } from "../test/grid/cases.ts";

const run = async (scene: object) =>
  (await solve(await parseScene(scene), { device: "cpu", precision: "f32", threads: 1 })).variables;

function report(text: string, passed: boolean): void {
  console.log(`${passed ? "ok  " : "FAIL"} ${text}`);
  if (!passed) process.exitCode = 1;
}

const balcony = parse(readFileSync("scenes/balcony.yaml", "utf8"));
const output = { field: false, coupling: false };
const flows: number[] = [];
for (const factor of [1, 2, 4]) {
  const numerics = { cells: [40, 18, 30].map((it) => factor * it), mesh: "graded" };
  const { heat_flow, surface_temperature_min, iterations } = await run({ ...balcony, numerics, output });
  flows.push(heat_flow.data[0]);
  console.log(
    `     balcony, ${numerics.cells.join(" × ")}: ${heat_flow.data[0]} W, ${surface_temperature_min.data[1]} K, ${iterations.data[0]} iterations`,
  );
}
const limit = flows[2] - (flows[2] - flows[1]) ** 2 / (flows[2] - 2 * flows[1] + flows[0]);
const { heat_flow, error_estimate, cells } = await run({ ...balcony, accuracy: "standard", output });
const error = Math.abs(heat_flow.data[0] / limit - 1);
report(
  `balcony left to itself, ${cells.data[0]} cells: ${error} from the limit ${limit} W, estimated ${error_estimate.data[0]}`,
  error < 1e-3,
);

for (const step of [0.01, 0.001]) {
  const { scene, exact } = slab(step);
  const { data } = (await run(scene)).temperature;
  const largest = Math.max(...exact.map((it, i) => Math.abs(it - data[i])));
  report(`F1 at steps of ${step} s: ${largest} K`, largest < 1e-4);
}
