/** Properties that are read from tables against time. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { expectWithin } from "../support/numbers.ts";

const files = { "ramp.csv": "t,value\n0,0\n1000,1000\n", "day.csv": "time,value\n00:00,0\n12:00,12\n23:00,23\n" };
const rod = {
  model: "transport",
  domain: { x: [0, 1] },
  diffusivity: 1,
  time: { duration: 100 },
  output: { times: [100], points: 2 },
};
const run = async (scene) => solve(await parseScene(scene, "scene.yaml", files), { device: "cpu" });

test("one table read from two starts gives two series, in one member and in two", async () => {
  const from = (start) => ({ file: "ramp.csv", start });
  const ends = await run({ ...rod, boundaries: { xMin: { value: from(0) }, xMax: { value: from(500) } } });
  expectWithin([...ends.variable("value").data], [100, 600], 0.01);

  const members = await run({
    model: "column",
    ground: { depth: 1, initialTemperature: 200, layers: [{ conductivity: 1, volumetricHeatCapacity: 1e6 }] },
    surface: { temperature: 200 },
    time: { duration: 100 },
    numerics: { nodes: 20, step: 10 },
    output: { times: [100] },
    members: [200, 300].map((it) => ({ "surface.temperature": from(it) })),
  });
  expectWithin([...members.variable("temperature").data], [300, 400], 0.01);
});

test.each(["06:00", "6 h"])("times of day count from the start %s", async (start) => {
  const result = await run({ ...rod, boundaries: { xMin: { value: { file: "day.csv", start } } } });
  expectWithin(result.variable("value").data[0], 6 + 100 / 3600, 1e-4);
});

test("a table must cover a run along a line", async () => {
  const [short, time] = [{ file: "ramp.csv" }, { duration: 2000 }];
  await expect(run({ ...rod, time, output: {}, boundaries: { xMin: { value: short } } })).rejects.toThrow(
    /boundaries.xMin.value is known from 0 to 1000 s/,
  );
  const slab = {
    model: "heat-wave",
    domain: rod.domain,
    law: "fourier",
    conductivity: 1,
    volumetricHeatCapacity: 1,
    initialTemperature: 300,
  };
  await expect(run({ ...slab, time, boundaries: { xMax: { flux: short } } })).rejects.toThrow(
    /boundaries.xMax.flux is known/,
  );
});
