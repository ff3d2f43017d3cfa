/** Voltammograms are fitted as they were made: in treads, or after cycles that the file leaves out. */
import { expect, test } from "vitest";
import { fit, parseScene } from "../../src/index.ts";
import { readTable } from "../../src/io/table/read.ts";
import { inspectTable } from "../../src/scene/inspection.ts";
import { isUnit } from "../../src/scene/units.ts";
import { area, D, dissolved, F, f, transfer } from "../electrode/support.ts";
import { expectWithin, range } from "../support/numbers.ts";

const scanRate = 0.1;

/** Rows of time, potential and current. A Nernstian staircase is a sum of Cottrell responses. */
function staircase(vertices, step, sampledAt) {
  const legs = vertices.slice(1).map((to, i) => {
    const count = Math.round(Math.abs(to - vertices[i]) / step);
    return range(count, (k) => vertices[i] + ((to - vertices[i]) * (k + 1)) / count);
  });
  const potentials = [vertices[0], ...legs.flat()];
  const reduced = potentials.map((it) => 1 / (1 + Math.exp(f * it)));
  const tread = step / scanRate;
  return potentials.map((potential, n) => {
    let sum = 0;
    for (let i = 0; i <= n; i++) sum += (reduced[i] - (reduced[i - 1] ?? 0)) / Math.sqrt((n - i + sampledAt) * tread);
    return [(n + sampledAt) * tread, potential, -F * area * Math.sqrt(D / Math.PI) * sum];
  });
}

/** Small treads that are read after 0.3027 of their length are as a ramp, since Hurwitz's ζ(1/2, 0.3027) is 0. */
const ramp = (vertices) => staircase(vertices, 0.001, 0.3027);
const nova = (rows, scan = 1) =>
  ["Potential applied (V);Time (s);WE(1).Current (A);Scan", ...rows.map(([t, E, I]) => [E, t, I, scan].join(";"))].join(
    "\n",
  );

async function fitted(text, keys = {}) {
  const scene = {
    model: "electrode",
    electrode: { shape: "plane", area },
    parameters: { D: 2e-9 },
    species: { O: dissolved(1, "D"), R: dissolved(0, "D") },
    reactions: [transfer()],
    fit: {
      parameters: { "parameters.D": { from: 1e-10, to: 1e-8 } },
      data: [{ file: "cv.txt", ...keys }],
      search: 3,
      starts: 1,
    },
  };
  const result = await fit(await parseScene(scene, "scene.yaml", { "cv.txt": text }), { device: "cpu", threads: 1 });
  return {
    ratio: result.estimates()[0].value / D,
    rms: result.variable("data_rms").data[0],
    warnings: result.warnings.join(),
  };
}

test.each([1, 0.5])("a staircase that is read after %d of each tread gives its diffusivity", async (sampledAt) => {
  const set = { "technique.step": "9.9 mV", "technique.sampledAt": sampledAt };
  const { ratio, warnings } = await fitted(nova(staircase([0.3, -0.3, 0.3], 0.01, sampledAt)), { set });
  expectWithin(ratio, 1, 2e-3);
  expect(warnings).not.toMatch(/staircase/);
});

test("a staircase that is fitted as a ramp is warned of, unless it is declared a ramp", async () => {
  const text = nova(staircase([0.3, -0.3, 0.3], 0.01, 1));
  expect((await fitted(text)).warnings).toMatch(/staircase of 10 mV steps.*technique\.step/);
  expect((await fitted(text, { set: { "technique.step": 0 } })).warnings).not.toMatch(/staircase/);
});

const third = ramp([0.3, -0.3, 0.3, -0.3, 0.3, -0.3, 0.3]).filter((_, i) => i >= 2400 && i % 10 === 0);
const chi = [
  "Instrument Model:  CHI760E\nInit E (V) = 0.3\nScan Rate (V/s) = 0.1\nSegment = 6\n\nSegment 5:\n\nSegment 6:\n\nPotential/V, Current/A\n",
  ...third.map(([, E, I]) => `${E}, ${I}`),
].join("\n");
const between = ramp([0.2, -0.3, 0.3, -0.3, 0.3, 0.2]).filter((_, i) => i >= 1200 && i % 10 === 0);

test.each([
  ["CH Instruments' header", chi, {}],
  ["NOVA's count of scans", nova(third, 3), { set: { "technique.step": 0 } }],
  ["the scene", nova(third), { cyclesBefore: 2 }],
  ["the scene, for a cycle that starts between its vertices", nova(between), { cyclesBefore: 1 }],
])("earlier cycles are taken from %s", async (_, text, keys) => {
  const { ratio, rms } = await fitted(text, keys);
  expectWithin(ratio, 1, 4e-3);
  expect(rms).toBeLessThan(3e-8);
});

test("inspect tells of earlier cycles, and shows each of Gamry's working electrodes", () => {
  const shown = (text) => JSON.stringify(inspectTable(readTable(Buffer.from(text), "cv.txt", {}, isUnit)));
  expect(shown(chi)).toContain("1, after 2 not in the file");
  const curve = (name, count) => [
    `CURVE ${name}\tTABLE`,
    "\tPt\tT\tVf\tIm",
    "\t#\ts\tV vs. Ref.\tA",
    ...range(count, (i) => `\t${i}\t${i}\t${i / 10}\t${i}E-6`),
  ];
  const gamry = shown(["EXPLAIN", "TAG\tCV", ...curve("DETECTOR", 7), ...curve("GENERATOR1", 9), ""].join("\n"));
  expect(gamry).toMatch(/"1 DETECTOR","7".*"2 GENERATOR","9"/);
});
