/** The shipped scenes, ensembles of them, and the mistakes that are refused. */
import { afterAll, describe, expect, test } from "vitest";
import { loadScene, openDevice, parseScene, solve } from "../../src/index.ts";
import { expectWithin } from "../support/numbers.ts";
import { scratchFolder, shipped, solved } from "../support/scenes.ts";
import { brick, bridgedCube } from "./cases.ts";

const inScratch = scratchFolder();
const device = await openDevice({ device: "cpu", threads: 1 });
afterAll(() => device.close());

test("cube-cooling, as written, follows the decaying mode", async () => {
  const result = await solve(await loadScene("scenes/cube-cooling.yaml"), { device });
  const { data, dimensions } = result.variable("temperature");
  const modes = result.dimensions.x.values.map((it) => Math.cos(Math.PI * it));
  const amplitude = 10 * Math.exp((-3 * Math.PI ** 2 * 0.73 * 86400) / (1900 * 840));
  expect(dimensions).toEqual(["time", "z", "y", "x"]);
  expectWithin(
    data,
    data.map((_, i) => 300 + amplitude * modes[i % 128] * modes[(i >> 7) % 128] * modes[i >> 14]),
    5e-3,
  );
  expect(result.warnings).toEqual([]);
});

test("the balcony's heat flows converge with the mesh, and its coupling coefficients give them", async () => {
  const draft = await solved(shipped("balcony"), device);
  const graded = async (cells) => {
    const scene = shipped("balcony", {
      numerics: { cells, mesh: "graded" },
      output: { coupling: false, field: false },
    });
    return (await solved(scene, device)).variable("heat_flow").data[0];
  };
  const flows = [await graded([20, 9, 15]), await graded([40, 18, 30]), await graded([80, 36, 60])];
  const ratio = (flows[1] - flows[0]) / (flows[2] - flows[1]);
  expect(ratio).toBeGreaterThan(2.5);
  const [outside, below] = draft.variable("heat_flow").data;
  const limit = flows[2] + (flows[2] - flows[1]) / (ratio - 1);
  expectWithin(outside / limit, 1, Math.min(0.01, 2 * draft.variable("error_estimate").data[0]));
  const coupling = draft.variable("coupling").data;
  expectWithin([-20 * (coupling[1] + coupling[2]), 20 * coupling[3]], [outside, below], 0.01);
});

test("steady iterations barely grow with the grid", async () => {
  const iterations = async (side) => (await solved(bridgedCube(side), device)).variable("iterations").data[0];
  expect(await iterations(64)).toBeLessThan(1.6 * (await iterations(16)));
});

const layers = (changes) => ({
  model: "grid",
  domain: { x: [0, 0.3] },
  materials: { brick, wool: { ...brick, conductivity: 0.04 } },
  regions: [{ material: "brick" }, { material: "wool", x: [0, 0.1] }],
  boundaries: { xMin: { air: 270, resistance: 0.04 }, xMax: { air: 290, resistance: 0.13 } },
  time: { until: "steady" },
  ...changes,
});

test("members with different meshes share one result", async () => {
  const result = await solved(layers({ sweep: { "regions.1.x.1": [0.05, 0.2] } }), device);
  const expected = [0.05, 0.2].map((wool) => 1 / (0.17 + wool / 0.04 + (0.3 - wool) / 0.73));
  expectWithin(result.select("coupling", { air: 0, other_air: 1 }).data, expected, 1e-4);
  expect(result.variable("temperature").shape).toEqual([2, 256]);
});

test("a boundary follows a table, and a flux is all stored", async () => {
  const flux = { file: inScratch("sun.csv", "time (h),flux\n0,0\n1,500\n2,0\n3,0\n") };
  const scene = layers({
    boundaries: { xMax: { flux } },
    initialTemperature: 280,
    time: { duration: "3 h" },
    output: { interval: "1 h" },
  });
  const result = await solved(scene, device);
  const edges = result.dimensions.x_edge.values;
  const stored = result
    .select("temperature", { time: 3 })
    .data.reduce((sum, it, i) => sum + 1900 * 840 * (it - 280) * (edges[i + 1] - edges[i]), 0);
  expectWithin(stored / (500 * 3600), 1, 2e-3);
  expectWithin(result.variable("heat_flow").data, [0, 500, 0, 0], 1e-3);
});

test("verification repeats the run on a finer mesh", async () => {
  const scene = shipped("roof-thermal-bridge", { numerics: { cells: [12, 8] } });
  const result = await solve(await parseScene(scene), { device, verify: true });
  expect(result.warnings.join()).toMatch(/At doubled resolution probe_temperature moves by/);
});

describe("is refused:", () => {
  const inTime = { initialTemperature: 280, time: { duration: 10 } };
  const air = { name: "gap", flux: 1, x: [0.1, 0.2] };
  test.each([
    [{ boundaries: { xMin: { flux: 5 } } }, /time.until is steady, but nothing fixes the temperature\./],
    [
      { regions: [{ material: "brick" }, air], boundaries: { xMin: { temperature: 1 } } },
      /nothing fixes the temperature of the piece at x = 0.2/,
    ],
    [
      { regions: [{ material: "brick", x: [0, 300] }] },
      /regions.0.x runs from 0 to 300 m, outside the domain's 0 to 0.3 m/,
    ],
    [{ regions: [{ material: "brick", x: [0, 0.2] }] }, /regions leave x = 0.2\d+ unfilled/],
    [{ regions: [{ material: "brik" }] }, /is "brik". Did you mean brick\?/],
    [
      { domain: { x: [0, 1], y: [0, 1], z: [0, 1] }, numerics: { cells: [2000, 2000, 2000] } },
      /need \S+ GiB in f32, and the limit is 3 GiB/,
    ],
    [{ boundaries: { xmin: { temperature: 1 } } }, /is no side, and no region names it. Did you mean xMin\?/],
    [{ boundaries: { xMin: { air: 1 } } }, /needs a resistance/],
    [{ boundaries: { xMin: { temperature: "t" } } }, /varies in time, but the run is steady/],
    [{ materials: { brick, wool: { conductivity: "x - 0.05" } } }, /materials.wool.conductivity is -0.0\d+ at x = /],
    [{ materials: { brick, wool: { conductivity: "1 + y" } } }, /uses y, but the axes are x/],
    [{ output: { probes: { far: [5] } } }, /output.probes.far lies at x = 5, outside/],
    [
      {
        regions: [{ material: "brick" }, { ...air, flux: undefined, temperature: 1 }],
        output: { probes: { lost: [0.15] } },
      },
      /lost lies in air/,
    ],
    [{ ...inTime, materials: { brick, wool: { conductivity: 1 } } }, /materials.wool needs a heat capacity/],
    [{ ...inTime, output: { times: [20] } }, /output.times.0 is 20 s, but the run lasts from 0 to 10 s/],
    [
      { ...inTime, numerics: { scheme: "forward-euler", cells: [3000], step: 1 } },
      /numerics.step makes a step of 1 s, but forward-euler is stable here only up to 0.01/,
    ],
    [{ ...inTime, numerics: { controller: "i" } }, /needs an error estimate/],
    [{ ...inTime, boundaries: {}, periodic: ["x"], numerics: { cells: [9] } }, /Make the count even/],
  ])("%j", async (changes, message) => {
    await expect(parseScene(layers(changes))).rejects.toThrow(message);
  });
});
