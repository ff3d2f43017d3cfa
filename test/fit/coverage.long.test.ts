/** Many noisy copies of one experiment, fitted at once. About 95 % of the intervals must hold the truth. */
import { expect, test } from "vitest";
import { fit, parseScene } from "../../src/index.ts";
import { expectWithin, gaussian, range, seeded } from "../support/numbers.ts";
import { scratchFolder, shipped, solved } from "../support/scenes.ts";

const file = scratchFolder();

/** `rows` are the exact data, with the measured value last. */
async function expectCoverage({ scene, header, rows, sigma, data, truths, copies }) {
  const noise = gaussian(seeded(copies + rows.length));
  const lines = range(copies).flatMap((member) =>
    rows.map((row) => [member, ...row.slice(0, -1), row.at(-1) + sigma * noise()]),
  );
  const members = { file: file("members.csv", `name\n${range(copies).join("\n")}\n`) };
  const source = { file: file("data.csv", `member,${header}\n${lines.join("\n")}\n`), ...data };
  const result = await fit(await parseScene({ ...scene, members, fit: { ...scene.fit, data: [source] } }));
  expect(result.failures).toEqual([]);
  const all = range(copies, (member) => result.estimates(member));
  for (const [j, truth] of truths.entries()) {
    const share = all.filter((it) => it[j].low <= truth && truth <= it[j].high).length / copies;
    const scatter = Math.sqrt(all.reduce((sum, it) => sum + ((it[j].value - truth) / it[j].error) ** 2, 0) / copies);
    // Three standard deviations of a binomial share, and of a sample's scatter.
    expectWithin(share, 0.95, 3 * Math.sqrt((0.95 * 0.05) / copies));
    expectWithin(scatter, 1, 0.05 + 3 / Math.sqrt(2 * copies));
  }
}

test("a microdisk's diffusivity, rate constant and formal potential", async () => {
  const reactions = [{ equation: "O + e = R", potential: 0.21, rateConstant: 3e-4 }];
  const technique = { type: "linear", from: 0.45, to: -0.05, scanRate: 2 };
  const scene = shipped("microdisk-fit", {
    accuracy: "draft",
    numerics: { rings: 8, shells: 16 },
    parameters: { D: 7e-10 },
    reactions,
  });
  const exact = await solved({ ...scene, fit: undefined, technique, output: { samplesPerSegment: 50 } });
  const current = exact.variable("current").data;
  await expectCoverage({
    scene: { ...scene, parameters: { D: 1e-9 }, reactions: [{ equation: "O + e = R" }], technique },
    header: "time,current",
    rows: range(50, (i) => [0.005 * (i + 1), current[i + 1]]),
    sigma: 2e-11,
    truths: [7e-10, 3e-4, 0.21],
    copies: 200,
  });
});

test("a column's thermal inertia and albedo", async () => {
  const scene = shipped("inertia-map", { members: undefined });
  const truth = { "ground.layers.0.thermalInertia": [120], "surface.albedo": [0.2] };
  const { data } = (await solved({ ...scene, fit: undefined, accuracy: "fine", sweep: truth })).variable(
    "surface_temperature",
  );
  await expectCoverage({
    scene,
    header: "hour_angle,surface_temperature",
    rows: [0, 6, 16, 24, 32, 42].map((it) => [7.5 * it, data[it]]),
    sigma: 1.5,
    data: { sigma: 1.5 },
    truths: [120, 0.2],
    copies: 400,
  });
});

test("a heat pulse's relaxation time", async () => {
  const scene = shipped("heat-pulse", { sweep: undefined, output: { interval: 0.1, positions: [0.005] } });
  const { data } = (await solved({ ...scene, accuracy: "fine" })).variable("temperature");
  await expectCoverage({
    scene: {
      ...scene,
      law: { type: "cattaneo" },
      fit: { parameters: { "law.relaxationTime": { from: 0.02, to: 1 } } },
    },
    header: "time,temperature",
    rows: range(60, (i) => [0.1 * (i + 1), data[i + 1]]),
    sigma: 0.05,
    truths: [0.27],
    copies: 200,
  });
});
