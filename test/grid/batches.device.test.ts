/** A member's result does not depend on its batch, on how the grid is split, or on a checkpoint. */
import { expect, test } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";
import { shipped, solved } from "../support/scenes.ts";
import { bridgedCube } from "./cases.ts";

const block = (numerics, changes = {}) => ({
  model: "grid",
  domain: { x: [0, 1], y: [0, 1], z: [0, 3] },
  materials: { soft: { diffusivity: "1 + T / 4" }, hard: { diffusivity: 9, heating: 1 } },
  regions: [{ material: "soft" }, { material: "hard", x: [0, 0.5], z: [1, 2] }],
  boundaries: { zMin: { air: "sin(9 * t)", resistance: 0.2 }, xMax: { temperature: 1 } },
  initialTemperature: "x * y + z",
  time: { duration: 0.02 },
  numerics: { cells: [6, 5, 18], check: false, ...numerics },
  output: { times: [0.003, 0.02], probes: { middle: [0.5, 0.5, 1] } },
  ...changes,
});

/** The same device with lower limits, which it is held to. */
function limited(device, limits) {
  const seen = { buffers: 0 };
  const narrow = new Proxy(device, {
    get(target, key) {
      if (key === "limits") return { ...target.limits, ...limits };
      if (key === "buffer") {
        return (type, contents) => {
          const bytes = (contents.length ?? contents) * (type === "real" && target.precision === "f64" ? 8 : 4);
          expect(bytes).toBeLessThanOrEqual(limits.bufferBytes ?? Infinity);
          seen.buffers++;
          return target.buffer(type, contents);
        };
      }
      if (key === "run") {
        return (dispatches) => {
          const groups = dispatches.reduce((most, { size: [x, y, z] }) => Math.max(most, x / 64, y, z), 0);
          expect(groups).toBeLessThanOrEqual(limits.workgroups ?? Infinity);
          return target.run(dispatches);
        };
      }
      return typeof target[key] === "function" ? target[key].bind(target) : target[key];
    },
  });
  return { narrow, seen };
}

onEachDevice((device) => {
  const bytes = device.precision === "f64" ? 8 : 4;
  const values = (result, name = "temperature") => Array.from(result.variable(name).data);

  test.each(["leapfrog-hopscotch", "ade", "adi", "lne2"])("%s gives the same bits in slabs", async (scheme) => {
    const scene = block({ scheme, steps: 8 });
    const [whole, split] = [limited(device, {}), limited(device, { bufferBytes: 15_000 * bytes, workgroups: 18 })];
    const results = [await solved(scene, whole.narrow), await solved(scene, split.narrow)];
    expect(split.seen.buffers).toBeGreaterThan(whole.seen.buffers);
    for (const name of ["temperature", "heat_flow"]) expect(values(results[1], name)).toEqual(values(results[0], name));
  });

  test("a dispatch is cut to the limit on workgroups", async () => {
    const scene = shipped("cube-cooling", { numerics: { cells: [12, 12, 12], steps: 20 } });
    expect(values(await solved(scene, limited(device, { workgroups: 3 }).narrow))).toEqual(
      values(await solved(scene, device)),
    );
  });

  test("the steady solver gives the same field in slabs", async () => {
    const { narrow } = limited(device, { bufferBytes: 20_000 * bytes, workgroups: 20 });
    expectWithin(values(await solved(bridgedCube(12), narrow)), values(await solved(bridgedCube(12), device)), 1e-4);
  });

  test.each([
    ["in time", block({ steps: 12 }), "boundaries.zMin.resistance"],
    ["steady", bridgedCube(8), "materials.steel.conductivity"],
  ])("a sweep %s runs as one batch, and each member as it would alone", async (_, scene, key) => {
    const [one, many] = [limited(device, {}), limited(device, {})];
    const alone = await solved({ ...scene, sweep: { [key]: [0.7] } }, one.narrow);
    const swept = await solved({ ...scene, sweep: { [key]: [0.1, 30, 0.7, 5] } }, many.narrow);
    expect(many.seen.buffers).toBe(one.seen.buffers);
    expect(Array.from(swept.select("temperature", { [key.replaceAll(".", "_")]: 2 }).data)).toEqual(values(alone));
  });

  test("a member that runs away fails alone", async () => {
    const scene = (rates) => ({
      model: "grid",
      domain: { x: [0, 1] },
      parameters: { rate: 0 },
      materials: { fuel: { diffusivity: 1, reaction: "rate * exp(T)" } },
      regions: [{ material: "fuel" }],
      initialTemperature: "x",
      time: { duration: 1 },
      numerics: { cells: [32], steps: 100 },
      sweep: { "parameters.rate": rates },
    });
    const result = await solve(await parseScene(scene([0.1, 50, 0.1])), { device });
    expect(result.failures).toMatchObject([{ member: 1, reason: expect.stringContaining("diverged") }]);
    for (const parameters_rate of [0, 2])
      expect(Array.from(result.select("temperature", { parameters_rate }).data)).toEqual(
        values(await solved(scene([0.1]), device)),
      );
  });

  test.each([
    ["fixed steps", block({ steps: 30, check: true })],
    [
      "a controller",
      block({ scheme: "cll", controller: "pi", tolerance: 0.03 }, { time: { duration: 0.003 }, output: {} }),
    ],
    ["a steady solve", { ...bridgedCube(8), output: {} }],
  ])("%s can be saved and restored after any advance", async (_, data) => {
    const scene = await parseScene(data);
    const { narrow } = limited(device, { updates: 8000 });
    async function finish(isInterrupted) {
      let batch = await scene.model.start([scene.plan(0)], narrow);
      let advances = 0;
      for (; (await batch.advance()) < 1; advances++) {
        if (!isInterrupted) continue;
        const state = structuredClone(await batch.save());
        batch.release();
        batch = await scene.model.start([scene.plan(0)], narrow);
        batch.restore(state);
      }
      expect(advances).toBeGreaterThan(2);
      return [batch.takePieces(), await batch.collect()];
    }
    expect(await finish(true)).toEqual(await finish(false));
  });
});
