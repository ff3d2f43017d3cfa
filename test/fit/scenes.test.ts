import { mkdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { fit, loadScene, parseScene, save, solve } from "../../src/index.ts";
import { diviner } from "../column/published.ts";
import { writers } from "../io/exports.ts";
import { skindepth } from "../support/command.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { scratchFolder, shipped, solved } from "../support/scenes.ts";

const file = scratchFolder();
const fitted = async (data, path = file("scene.yaml")) => fit(await parseScene(data, path));
const valuesOf = (result, member = 0) => result.estimates(member).map((it) => it.value);
const table = (name, header, rows) => file(name, `${header}\n${rows.join("\n")}\n`);

test("Diviner's nights at three latitudes give the regolith the published scale height of 6 to 7 cm", async () => {
  const data = diviner.map(({ latitude, hours, temperatures }) => ({
    file: table(
      `night${latitude}.csv`,
      "x, y",
      hours.map((it, i) => [it, temperatures[i]]),
    ),
    variable: "surface_temperature",
    at: { hour_angle: { column: "x", scale: 15 } },
    set: { "site.latitude": latitude },
  }));
  const parameters = { "parameters.H": { from: "1 cm", to: "20 cm" } };
  const [{ low, high, units }] = (
    await fitted(shipped("moon-regolith", { members: undefined, fit: { parameters, data } }))
  ).estimates();
  expect([low > 0.06, high < 0.07, units]).toEqual([true, true, "m"]);
});

describe("three local times on Europa", () => {
  test("give back the layers, and refute a uniform ground", async () => {
    const result = await fit(await loadScene("scenes/europa-three-times.yaml"));
    const [upper, lower] = valuesOf(result);
    expectWithin([upper / Math.sqrt(0.001 * 769363), lower / Math.sqrt(0.05 * 769363)], [1, 1], 0.02);
    expect(result.variable("reduced_chi_square").data[1]).toBeGreaterThan(100);
    expect(result.warnings.join("\n")).toMatch(
      /misses the data by more than their sigma allows, for member 1 \(uniform\)/,
    );
  });

  test("refute it whatever its albedo", async () => {
    const scene = shipped("europa-three-times", { members: [{ "ground.layers.1.thermalInertia": "upper" }] });
    scene.fit.parameters = { "parameters.upper": { from: 10, to: 500 }, "surface.albedo": { from: 0.3, to: 0.9 } };
    expect((await fitted(scene, "scenes/uniform.yaml")).variable("reduced_chi_square").data[0]).toBeGreaterThan(50);
  });
});

test("a map's sites are fitted each by itself, and gaps stay gaps", async () => {
  const truth = [
    [0, 60, 0.1],
    [40, 300, 0.3],
    [10, 100, 0.2],
  ];
  const members = truth.map(([latitude, inertia, albedo]) => ({
    "site.latitude": latitude,
    "ground.layers.0.thermalInertia": inertia,
    "surface.albedo": albedo,
  }));
  const { data } = (await solved(shipped("inertia-map", { members, fit: undefined, accuracy: "fine" }))).variable(
    "surface_temperature",
  );
  const rows = truth.map(([latitude], i) => [
    latitude,
    ...[2, 26].map((hour) => (i === 2 ? -9999 : data[48 * i + hour] - 273.15)),
  ]);
  table("inertia-map.csv", "site.latitude,Day (°C),Night (°C)", rows);
  const result = await fitted(shipped("inertia-map"));
  for (const member of [0, 1])
    expectWithin(
      valuesOf(result, member).map((it, j) => it / truth[member][j + 1]),
      [1, 1],
      0.02,
    );
  expect(Array.from(result.variables.status.data)).toEqual([0, 0, 2]);
  await save(result, file("map.yaml"));
  const { variables } = await solve(await loadScene(file("map.yaml")));
  expectWithin(variables.surface_temperature.data[48 + 26], data[48 + 26], 0.1);
});

describe("a voltammogram", () => {
  const cell = {
    model: "electrode",
    electrode: { shape: "plane", area: 1e-5 },
    parameters: { D: 1e-9 },
    species: { O: { diffusivity: "D", concentration: 1 }, R: { diffusivity: "D" } },
    reactions: [{ equation: "O + e = R", potential: 0.02 }],
  };
  const parameters = { "parameters.D": { from: 1e-10, to: 1e-8 }, "reactions.0.potential": { from: -0.2, to: 0.2 } };
  const unknown = { ...cell, parameters: { D: 3e-10 }, reactions: [{ equation: "O + e = R" }] };
  async function pointsOf(technique, output = { samplesPerSegment: 60 }) {
    const result = await solved({ ...cell, technique, output });
    const [time, potential, current] = ["time", "potential", "current"].map((it) => result.variable(it).data);
    return Array.from(time, (it, i) => [it, potential[i], current[i]]);
  }
  const cycles = () => pointsOf({ type: "cyclic", potentials: [0.3, -0.3, 0.3], cycles: 2, scanRate: 0.05 });
  const expectTruth = async (data, changes = {}) => {
    const result = await fitted({ ...unknown, ...changes, fit: { parameters, data: [data], search: 15, starts: 1 } });
    const [D, potential] = valuesOf(result);
    expectWithin([D / 1e-9, potential / 0.02], [1, 1], 0.004);
    return result;
  };

  test.each(Object.keys(writers))("from %s brings its own sweep", async (name) => {
    const result = await expectTruth({
      file: file("cv", writers[name](await cycles(), 0.05)),
      cycles: 2,
      set: /Palm|plain/.test(name) ? { "technique.scanRate": 0.05 } : {},
    });
    expect(result.variable("data_measured").shape).toEqual([120]);
  });

  test("that counts oxidation as negative is noticed", async () => {
    const points = (await cycles()).map(([t, E, I]) => [t, E, -I]);
    const data = { file: file("cv", writers.DigiSim(points, 0.05)) };
    await expect(expectTruth(data)).rejects.toThrow(/fit.data.0 seems to count oxidation as negative/);
    await expectTruth({ ...data, oxidation: "negative", within: { potential: ["-200 mV", "200 mV"] } });
  });

  test("with a waveform of any shape follows the file", async () => {
    const points = await pointsOf(
      { type: "waveform", potential: "0.3 * cos(t)", duration: 6 },
      { samplesPerSegment: 150 },
    );
    await expectTruth({ file: file("cv", writers["Autolab NOVA"]([[0, 0.3, 0], ...points])) });
  });

  test("of square waves is matched by potential, and a step by time", async () => {
    const pulses = { type: "square-wave", from: 0.2, to: -0.2, step: 0.01, amplitude: 0.025, frequency: 20 };
    const { variables } = await solved({ ...cell, technique: pulses });
    const rows = Array.from(variables.potential.data, (it, i) => [it, variables.difference_current.data[i]]);
    await expectTruth({ file: table("swv.csv", "E (V),I (A)", rows) }, { technique: pulses });

    // Cottrell's law, for a step far past the wave.
    const transient = range(20, (i) => [i + 1, -96485.33 * 1e-5 * Math.sqrt(1e-9 / Math.PI / (0.001 * (i + 1)))]);
    const technique = { type: "step", from: 0.4, steps: [{ potential: -0.5, duration: 0.02 }], quietTime: 2 };
    const data = [{ file: table("step.csv", "t (ms),I (A)", transient) }];
    const result = await fitted({
      ...cell,
      technique,
      fit: { parameters: { "parameters.D": { from: 2e-10, to: 5e-9 } }, data },
    });
    expectWithin(valuesOf(result)[0] / 1e-9, 1, 0.003);
  });

  test("cannot tell the area from the diffusivity", async () => {
    const free = { ...parameters, "electrode.area": { from: 1e-6, to: 1e-4 } };
    const result = await fitted({
      ...unknown,
      fit: { parameters: free, data: [{ file: file("cv", writers.Gamry(await cycles(), 0.05)) }] },
    });
    expect(result.estimates().map((it) => it.verdict)).toEqual(["undetermined", "determined", "undetermined"]);
    expect(result.warnings).toContainEqual(
      expect.stringContaining("cannot tell apart parameters.D and electrode.area"),
    );
  });
});

const wall = {
  model: "grid",
  domain: { x: [0, 0.2] },
  materials: { brick: { conductivity: 1 } },
  regions: [{ material: "brick" }],
  boundaries: { xMin: { air: 300, resistance: 0.1 }, xMax: { temperature: 280 } },
  time: { until: "steady" },
  output: { probes: { face: [0], middle: [0.1] } },
};
const wallFit = (data, bounds = { from: 0.1, to: 5 }) => ({
  ...wall,
  fit: { parameters: { "materials.brick.conductivity": bounds }, data },
});
// With k = 0.5, resistances of 0.1 and 0.4 in series carry 40 W/m².
const probes = () => table("probes.csv", "probe,probe_temperature", ["face,296", "middle,288"]);

test("a wall's conductivity follows from named probes, a heat flow or the field", async () => {
  const flow = { file: table("flow.csv", "q", [40]), variable: "heat_flow", at: { boundary: "xMin" } };
  const field = { file: table("field.csv", "x (cm),T", ["5,292", "15,284"]), variable: "temperature" };
  for (const data of [[{ file: probes() }], [flow], [field], [{ file: probes() }, flow]])
    expectWithin(valuesOf(await fitted(wallFit(data)))[0], 0.5, 1e-3);
});

test("a logger's dated temperatures at two depths give a soil's diffusivity", async () => {
  const damping = Math.sqrt((5e-7 * 86400) / Math.PI);
  const rows = range(48, (i) => {
    const [hours, depth] = [0.25 + (i >> 1), i % 2 ? 0.1 : 0.04];
    const T = 10 + 8 * Math.exp(-depth / damping) * Math.sin((2 * Math.PI * hours) / 24 - depth / damping);
    return [`03.06.2024;${i >> 1}:15`, 100 * depth, T.toFixed(4).replace(".", ",")].join(";");
  });
  const result = await fitted({
    model: "column",
    surface: { temperature: "283.15 + 8 * sin(2 * pi * t / 86400)" },
    ground: { depth: 1.5, layers: [{ volumetricHeatCapacity: 2e6 }] },
    time: { until: "periodic", period: "1 d" },
    accuracy: "fine",
    fit: {
      parameters: { "ground.layers.0.diffusivity": { from: 1e-7, to: 3e-6 } },
      data: [
        {
          file: table("log.csv", "Date;Time;Depth (cm);Temperature (°C)", rows),
          variable: "temperature",
          at: { time: { column: "Date", start: "2024-06-03" } },
        },
      ],
    },
  });
  expectWithin(valuesOf(result)[0] / 5e-7, 1, 0.01);
});

test("the command reports, plots, and writes a scene that runs from its new place", () => {
  mkdirSync(file("out"));
  probes();
  const scene = file(
    "wall.yaml",
    `# A wall\n${stringify(wallFit([{ file: "probes.csv" }], { from: "600 mW/m/K", to: 5 }))}`,
  );
  const outputs = ["fitted.yaml", "fit.nc", "fit.csv"].flatMap((it) => ["--out", file(`out/${it}`)]);
  const { status, stdout, stderr } = skindepth("fit", scene, ...outputs, "--plot", file("out/fit.svg"));
  expect([status, stderr]).toEqual([0, expect.stringContaining("conductivity sits on its lower bound")]);
  expect(stdout).toMatch(/materials.brick.conductivity +600 .* mW\/m\/K +on a bound/);
  expect(readFileSync(file("out/fitted.yaml"), "utf8")).toMatch(/^# A wall\n.*conductivity: 600 mW\/m\/K/s);
  expect(readFileSync(file("out/fit.svg"), "utf8")).toContain("Data and model");
  expect(skindepth("run", file("out/fitted.yaml")).stdout).toMatch(/heat_flow\(boundary\) +\w+: 46.15/);
});

test("a key within a preset is written out in the fitted scene", async () => {
  const data = [{ file: table("midnight.csv", "surface_temperature", [101]), at: { hour_angle: 180 } }];
  const parameters = { "ground.layers.0.scaleHeight": { from: "1 cm", to: "20 cm" } };
  await save(await fitted({ model: "column", body: "moon", fit: { parameters, data, search: 5 } }), file("moon.yaml"));
  expectWithin((await solve(await loadScene(file("moon.yaml")))).variable("surface_temperature").data[24], 101, 0.05);
});

test.each([
  [
    { parameters: { "materials.brick.conductivty": { from: 1, to: 2 } } },
    /yaml:\d+:5 {2}fit.parameters.materials.brick.conductivty is not a key. Did you mean conductivity/,
  ],
  [{ parameters: { "materials.brick.conductivity": { from: 2, to: 1 } } }, /to is not above from/],
  [{ parameters: { "materials.brick.conductivity": { from: -1, to: 1 } } }, /from is -1/],
  [{ parameters: { "materials.brick.conductivity": { from: "1 kg", to: 2 } } }, /does not convert/],
  [{ parameters: { "numerics.steps": { from: 1, to: 9 } } }, /is not continuous/],
  [{ parameters: { "parameters.k": { from: 1, to: 9 } } }, /no expression uses it/],
  [{ data: [{ file: "absent.csv" }] }, /fit.data.0.file names a file, but .*absent.csv cannot be read/],
  [{ data: [{ variable: "temperature" }] }, /fit.data.0.file is missing/],
  [{ data: [{ file: "probes.csv", variable: "probe_temperatur" }] }, /Did you mean probe_temperature/],
  [{ data: [{ file: "probes.csv", variable: "temperature" }] }, /does not say where the data lie along x/],
  [
    { data: [{ file: "probes.csv", variable: "temperature", at: { x: 0.3 } }] },
    /probes.csv:2 {2}x is 0.3 m, which the outputs/,
  ],
  [{ data: [{ file: "probes.csv", at: { probe: "outside" } }] }, /at.probe is "outside". Use one of: face, middle/],
  [{ data: [{ file: "probes.csv", at: { depth: 1 } }] }, /at.depth is no dimension of probe_temperature/],
  [{ data: [{ file: "probes.csv", sigma: 0 }] }, /sigma is 0 K, but must be above 0/],
  [{ data: [{ file: "probes.csv", cycles: 1 }] }, /only for currents/],
  [{ data: [{ file: "probes.csv", set: { "materials.brick.conductivity": 2 } }] }, /is also set/],
])("the mistake %j is named", async (changes, message) => {
  const scene = wallFit([{ file: probes() }]);
  await expect(parseScene({ ...scene, fit: { ...scene.fit, ...changes } }, file("scene.yaml"))).rejects.toThrow(
    message,
  );
});

test("a fit needs a fit section, and can be cancelled", async () => {
  await expect(fit(await parseScene(wall))).rejects.toThrow(/no fit section/);
  const stop = new AbortController();
  const running = fit(await loadScene("scenes/inertia-map.yaml"), {
    signal: stop.signal,
    onProgress: () => stop.abort("enough"),
  });
  await expect(running).rejects.toBe("enough");
});

test("a voltammogram without units in its headings takes them, and its gaps, from the scene", async () => {
  const cell = (concentration) => ({
    model: "electrode",
    electrode: { shape: "plane", area: 1e-6 },
    species: { O: { diffusivity: 1e-9, concentration }, R: { diffusivity: 1e-9 } },
    reactions: [{ equation: "O + e = R", potential: 0 }],
    technique: { type: "cyclic", potentials: [0.3, -0.3, 0.3], scanRate: 0.1 },
    output: { samplesPerSegment: 50 },
  });
  const { variables } = await solved(cell(2), "cpu");
  const rows = Array.from(variables.current.data, (it, i) => [
    1e3 * variables.potential.data[i],
    i === 30 ? -9999 : 1e6 * it,
  ]);
  const data = { file: table("bare.csv", "E,I", rows), unit: "uA", at: { potential: { column: "E", unit: "mV" } } };
  const parameters = { "species.O.concentration": { from: 0.1, to: 10 } };
  expectWithin(valuesOf(await fitted({ ...cell(1), fit: { parameters, data: [data] } })), [2], 0.005);
  await expect(fitted({ ...cell(1), fit: { parameters, data: [{ ...data, at: { time: 1 } }] } })).rejects.toThrow(
    /cannot use at.time/,
  );
});
