/** Inputs that lie between the samples are resolved, or the verdict says that they were not. */
import { expect, test } from "vitest";
import { statuses } from "../../src/accuracy/verdict.ts";
import { parseScene } from "../../src/index.ts";
import { sizeUp } from "../../src/run/sizing.ts";
import { cpu } from "../support/devices.ts";
import { solved } from "../support/line.ts";

const slab = (material, rest) => ({
  model: "grid",
  domain: { x: [0, 1] },
  materials: { m: { conductivity: 1, volumetricHeatCapacity: 1, ...material } },
  regions: [{ material: "m" }],
  time: { until: "steady" },
  ...rest,
});
const held = { boundaries: { xMin: { temperature: 1 }, xMax: { temperature: 0 } } };
const inTime = (duration) => ({ initialTemperature: 0, time: { duration }, output: { probes: { a: [0.37] } } });
const first = (result, name) => result.variable(name).data[0];
const spot = "exp(-((x - 0.37) / 1e-3)^2) / (1e-3 * sqrt(pi))";
const pulse = { boundaries: { xMin: { flux: "exp(-((t - 0.137) / 3e-3)^2) / (3e-3 * sqrt(pi))" } } };

test.each([
  ["a thin layer", slab({ conductivity: "0.3 < x < 0.302 ? 0.01 : 1" }, held), "heat_flow", 1 / 1.198],
  ["a front in the conductivity", slab({ conductivity: "T < 1 / 3 ? 2.2 : 0.6" }, held), "heat_flow", 3.4 / 3],
  ["a narrow source", slab({ heating: spot }, { boundaries: { xMin: { temperature: 0 } } }), "heat_flow", -1],
  ["a brief pulse", slab({}, { ...inTime(2), ...pulse }), "probe_temperature", 1],
  // erf(1 / 2)
  [
    "a narrow start",
    slab({}, { ...inTime(1e-6), initialTemperature: "abs(x - 0.37) < 1e-3" }),
    "probe_temperature",
    0.5205,
  ],
  [
    "a diffusivity with a capacity",
    slab({ conductivity: undefined, diffusivity: 2, volumetricHeatCapacity: 3 }, held),
    "heat_flow",
    6,
  ],
])("%s is resolved", async (_, scene, name, right) => {
  const result = await solved(scene, cpu.f32);
  expect([result.warnings, first(result, "accuracy_status")]).toEqual([[], statuses.met]);
  expect(Math.abs(first(result, name) - right)).toBeLessThan(1e-3 * Math.max(1, Math.abs(right)));
});

test.each([
  [
    "a spot between cells",
    slab({ heating: spot }, { ...inTime(1), numerics: { cells: [16], steps: 512, check: false } }),
  ],
  ["a pulse between steps", slab({}, { ...inTime(2), ...pulse, numerics: { cells: [4], steps: 32, check: false } })],
])("the balance catches %s, even unchecked", async (_, scene) => {
  const result = await solved(scene, cpu.f32);
  expect(first(result, "accuracy_status")).toBe(statuses.missed);
  expect(first(result, "energy_imbalance")).toBeGreaterThan(0.5);
  expect(result.warnings.join()).toMatch(/heat is out of balance.*(materials.m|boundaries.xMin) changes within/);
});

test("given numerics are met if they are audited, and unchecked if not", async () => {
  for (const check of [true, false]) {
    const result = await solved(
      slab({}, { ...inTime(0.1), ...held, numerics: { cells: [128], steps: 2048, check } }),
      cpu.f32,
    );
    expect([result.warnings, first(result, "accuracy_status")]).toEqual([[], statuses[check ? "met" : "unchecked"]]);
  }
});

test("the range is that of the whole run, though the heat has gone by its only output", async () => {
  const boundaries = { xMin: { flux: "exp(-((t - 1) / 0.3)^2)" }, xMax: { temperature: 0 } };
  const result = await solved(slab({}, { ...inTime(12), boundaries, accuracy: "draft" }), cpu.f32);
  expect([result.warnings, first(result, "accuracy_status")]).toEqual([[], statuses.met]);
});

test.each([1, 16])("the work that is stated follows a duration of %d periods", async (duration) => {
  const scene = slab(
    {},
    { ...inTime(duration), accuracy: "draft", boundaries: { xMin: { temperature: "sin(2 * pi * t)" } } },
  );
  const result = await solved(scene, cpu.f32);
  const { updates } = sizeUp(await parseScene(scene), { device: "cpu" });
  expect(Math.abs(Math.log10(updates / first(result, "cells") / first(result, "steps")))).toBeLessThan(1);
});
