/** Reading reactions, and refusing what is wrong or unsupported by name. */
import { expect, test } from "vitest";
import { parseScene } from "../../src/index.ts";
import { parseEquation } from "../../src/models/electrode/equation.ts";
import { area, cv, dissolved, radius, run, sceneOf, solveScene, transfer } from "./support.ts";

test.each([
  ["O + e = R", ["O"], ["R"], 1, true],
  ["O+2e<=>R", ["O"], ["R"], 2, true],
  ["R - e- ⇌ O", ["R"], ["O"], -1, true],
  ["R → O + 2 e⁻", ["R"], ["O"], -2, false],
  ["2R->O", ["R", "R"], ["O"], 0, false],
  ["Fe3+ + e- = Fe2+", ["Fe3+"], ["Fe2+"], 1, true],
  ["O2- + H+ -> 2-HO2", ["O2-", "H+"], ["2-HO2"], 0, false],
  ["O+H++e=R", ["O", "H+"], ["R"], 1, true],
])("reads %s", (text, left, right, electrons, reversible) => {
  const species = ["O", "R", "Fe3+", "Fe2+", "O2-", "H", "H+", "2-HO2"];
  expect(parseEquation(text, species)).toEqual({ left, right, electrons, reversible });
});

const reacting = (...reactions) => ({ reactions: [transfer(), ...reactions] });
const steady = { type: "steady", from: 0 };
const disk = { shape: "disk", radius };
const jet = { shape: "wall-jet", radius, flowRate: 1e-8, jetDiameter: 1e-4 };
const adsorbed = { O: dissolved(1), R: dissolved(), Os: { coverage: 0 }, Rs: { coverage: 0 } };

test.each([
  [
    { reactions: [transfer({ equation: "Ox + e = R" })] },
    /reactions\.0\.equation uses the unknown species "Ox". Did you mean O\?/,
  ],
  [reacting({ equation: "R + 2 Q -> O", forward: 1 }), /reactions\.1\.equation uses the unknown species "Q"/],
  [{ reactions: [transfer({ equation: "O + e R" })] }, /reactions\.0\.equation .* needs exactly one = or ->/],
  [{ reactions: [transfer({ equation: "O + + e = R" })] }, /reactions\.0\.equation .* cannot be read/],
  [{ reactions: [transfer({ equation: "O + 0.5 e = R" })] }, /reactions\.0\.equation .* cannot be read/],
  [{ reactions: [transfer({ equation: "O + e =" })] }, /no species on one side/],
  [
    { species: { O: dissolved(1, -1e-9), R: dissolved() } },
    /species\.O\.diffusivity is -1e-9 m2 s-1, but must be above 0/,
  ],
  [{ species: { O: dissolved(-1), R: dissolved() } }, /species\.O\.concentration is -1/],
  [{ species: { O: { concentration: 1 }, R: dissolved() } }, /species\.O\.diffusivity is missing/],
  [{ reactions: [transfer({ rateConstant: 1, alpha: 1.2 })] }, /reactions\.0\.alpha is 1.2, but must be from 0 to 1/],
  [{ reactions: [transfer({ rateConstant: "5 /s" })] }, /reactions\.0\.rateConstant .*m s-1/],
  [{ reactions: [transfer({ equation: "O + e -> R" })] }, /reactions\.0\.rateConstant is missing/],
  [reacting({ equation: "R -> O", forward: -1 }), /reactions\.1\.forward is -1/],
  [reacting({ equation: "2 R -> O", forward: "5 s-1" }), /reactions\.1\.forward .* does not convert to m3 mol-1 s-1/],
  [reacting({ equation: "R = O", forward: 1 }), /reactions\.1 is reversible, so it needs two of/],
  [{ reactions: [] }, /reactions has nothing that happens at the electrode/],
  [
    {
      species: adsorbed,
      ...reacting(
        { equation: "Os + e = Rs", potential: 0 },
        { equation: "O = Os", equilibrium: 1e-5 },
        { equation: "R = Rs", equilibrium: 1e-5 },
      ),
    },
    /reactions\.3 closes a loop of steps that are all at equilibrium/,
  ],
  [{ electrode: { shape: "plane" } }, /electrode\.radius is missing. Add it, or area/],
  [{ electrode: { shape: "rotating-disk", area } }, /electrode\.rotationRate is missing/],
  [
    { electrode: { ...disk, resistance: 50 }, numerics: { scheme: "adi" } },
    /numerics\.scheme is not offered for a disk that is solved implicitly/,
  ],
  [{ electrode: { ...disk, diffusionLayer: 1e-5 } }, /electrode\.diffusionLayer is not supported on a disk/],
  [{ electrode: { ...disk, pitch: 1e-5 } }, /electrode.pitch must lie between/],
  [{ electrode: { ...disk, count: 9 } }, /electrode.count is for an array/],
  [{ electrode: { ...disk, recess: 1e-6, protrusion: 1e-6 } }, /electrode.protrusion is given as well as recess/],
  [{ electrode: { ...disk, protrusion: 1e-3 } }, /electrode.protrusion is more than the limit/],
  [{ electrode: { ...disk, pitch: 1e-4 }, technique: steady }, /technique.type is steady, which needs a single disk/],
  [
    { electrode: disk, technique: steady, ...reacting({ equation: "O -> R", forward: 1 }) },
    /reactions.1 runs in the bulk/,
  ],
  [{ electrode: disk, numerics: { scheme: "firm" } }, /numerics\.scheme is not offered for a disk.*mesh: expanding/],
  [
    { electrode: disk, numerics: { mesh: "expanding" }, ...reacting({ equation: "R -> O", forward: 1 }) },
    /numerics\.mesh is expanding, which takes one transfer/,
  ],
  [{ electrode: jet }, /technique\.type is cyclic, but a wall-jet is solved in its steady state/],
  [{ technique: { ...cv, type: "ciclic" } }, /technique\.type is "ciclic". Did you mean cyclic\?/],
  [{ technique: { ...cv, potentials: [0.4, 0.4] } }, /technique\.potentials\.1 equals the potential before it/],
  [{ technique: { ...cv, potentials: [400, -400] } }, /technique\.potentials\.0 is 400 V/],
  [{ technique: { ...cv, step: 1e-9 } }, /technique\.step gives .* samples, and the limit is/],
  [{ output: { times: [1, 99] } }, /output\.times\.1 lies after the run ends, at 16 s/],
])("refuses case %#: %o", async (changes, message) => {
  const error = await parseScene(sceneOf(changes)).catch((it) => it);
  expect(error.name).toBe("InputError");
  expect(error.message).toMatch(/^scene:\d+:\d+ /);
  expect(error.message).toMatch(message);
});

test("an inconsistent square scheme is reported with the constant that closes it", async () => {
  const square = (equilibrium) => ({
    species: { O: dissolved(1), R: dissolved(), P: dissolved(), Q: dissolved() },
    ...reacting(
      { equation: "P + e = Q", potential: "-59.16 mV" },
      { equation: "O = P", forward: 1, equilibrium: 2 },
      { equation: "R = Q", forward: 1, equilibrium },
    ),
    accuracy: "draft",
  });
  expect((await solveScene(square(0.2))).warnings).toEqual([]);
  const [warning] = (await solveScene(square(2))).warnings;
  expect(warning).toMatch(
    /cycle of reactions\.0, reactions\.1, reactions\.2, reactions\.3 is inconsistent.*multiply to 10,.*constant 0\.2 /,
  );
});

test("one word turns a plane into a microdisk, and rpm and rad/s are the same rotation", async () => {
  const peak = async (electrode) => (await run({ electrode, accuracy: "draft" })).peak_current[0];
  expect((await peak(disk)) / (await peak({ ...disk, shape: "plane" }))).toBeGreaterThan(5);
  const rotating = { shape: "rotating-disk", area };
  expect(
    (await peak({ ...rotating, rotationRate: "600 rpm" })) /
      (await peak({ ...rotating, angularVelocity: `${20 * Math.PI} rad/s` })),
  ).toBeCloseTo(1, 9);
});

test("verification holds each member's current to a share of its own peak", async () => {
  const sweep = { "species.O.concentration": [1e-3, 1e3] };
  const sound = await solveScene({ sweep }, { verify: true });
  expect(sound.warnings).toEqual([]);
  expect(sound.attributes.verification).toMatch(/2 members .* current 0\.0\d+ %/);
  const coarse = await solveScene({ sweep, numerics: { steps: 30 } }, { verify: true });
  expect(coarse.warnings).toEqual([
    expect.stringMatching(/too coarse/),
    expect.stringMatching(/current moves by [\d.]+ %, more than the 0\.1 % asked for/),
  ]);
});
