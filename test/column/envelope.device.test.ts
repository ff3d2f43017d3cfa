/** The kernels of the Sun's disc and of frost across skipped years give on every device what they give in f64. */
import { test } from "vitest";
import { cpu, onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import { solved } from "../support/scenes.ts";

const year = 64.2 * 88775;
const scene = {
  model: "column",
  accuracy: "draft",
  body: { preset: "mars", sunDisc: true, eclipse: 3000, orbit: { period: year } },
  site: { latitude: -70 },
  ground: { depth: 0.3 },
  time: { duration: 210 * year, discard: 50 * year },
  numerics: { nodes: 4, stepsPerDay: 4, longRun: "accelerated" },
  output: { samplesPerDay: 4 },
};

onEachDevice((device) => {
  test("a frosty long run under a disc", async () => {
    const [found, exact] = [await solved(scene, device), await solved(scene, cpu.f64)];
    for (const name of ["temperature_mean", "frost_max"])
      expectWithin(found.variable(name).data, exact.variable(name).data, 0.1);
  });
});
