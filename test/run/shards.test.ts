import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Folder, sealed } from "../../src/host/folder.ts";
import { loadScene, parseScene, save, solve } from "../../src/index.ts";
import { Chunks } from "../../src/io/zarr/chunks.ts";
import { Slabs } from "../../src/result/slabs.ts";
import { SharedStore } from "../../src/run/shards.ts";
import { cpu } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { describeNeeding, pythonWith } from "../support/programs.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";

const file = scratchFolder();
const python = pythonWith("xarray", "zarr");
const options = { device: cpu.f32 };
const data = shipped("moon-slopes", {
  numerics: { nodes: 12, stepsPerDay: 48, maxCycles: 1 },
  members: [
    { name: "Mare Imbrium 🌒", "numerics.tolerance": 1e3 },
    { name: "strict", "numerics.tolerance": 1e-6 },
  ],
  sweep: { "site.latitude": [0, 20, 40, 60, 80], "site.slope": [0, 10, 20] },
});
const scene = await parseScene(data);
const whole = await solve(scene, options);
const solveShard = (path, index, count) =>
  SharedStore.for(scene, path, options).solve(scene, { index, count }, options);

function expectWhole(path) {
  const merged = SharedStore.open(path).result();
  for (const key of ["variables", "dimensions", "memberCoordinates", "attributes", "failures", "warnings"])
    expect(merged[key]).toEqual(whole[key]);
}

test("shards that run at once, twice or in another number equal an unsharded run", async () => {
  const path = file("a.zarr");
  await Promise.all([0, 1, 1, 3].map((index) => solveShard(path, index, 4)));
  expect(SharedStore.open(path).missingBlocks()).toEqual(range(7, (i) => 2 + 4 * i));
  expect(() => SharedStore.open(path).result()).toThrow(/7 members .* are missing/);
  expect([(await solveShard(path, 0, 4)).members, (await solveShard(path, 0, 2)).members]).toEqual([0, 7]);
  expect(whole.failures.length).toBe(15);
  expectWhole(path);
});

test("a lost or damaged chunk counts as missing, and only its block runs again", async () => {
  const path = file("b.zarr");
  await solveShard(path, 0, 1);
  rmSync(`${path}/temperature_max/0.1.2.0`);
  writeFileSync(`${path}/surface_temperature/0.3.0.0`, "scribble");
  expect(() => SharedStore.open(path).result()).toThrow(/2 members/);
  expect((await solveShard(path, 0, 1)).members).toBe(2);
  expectWhole(path);
});

test("a store of another scene, or a folder of something else, is refused", async () => {
  await solveShard(file("c.zarr"), 0, 30);
  const other = await parseScene({ ...data, accuracy: "fine" });
  expect(() => SharedStore.for(other, file("c.zarr"), options)).toThrow(/holds another scene/);
  new Folder(file("mine.zarr")).write("thesis.tex", "");
  expect(() => SharedStore.for(scene, file("mine.zarr"), options)).toThrow(/shards did not write it/);
  await expect(save(whole, file("mine.zarr"))).rejects.toThrow(/cannot be written/);
});

describeNeeding("xarray and zarr", python, () => {
  const statusIn = (path) =>
    python(
      `import json, sys, xarray, zarr
d = xarray.open_zarr(sys.argv[1], chunks=None)
print(json.dumps([zarr.open(sys.argv[1], "r").status[...].ravel().tolist(), d.status.fillna(-1).values.ravel().tolist()]))`,
      path,
    );

  test("a missing member's status is 255, which xarray shows as NaN", async () => {
    await solveShard(file("half.zarr"), 0, 2);
    const expected = (missing) => Array.from(whole.variable("status").data, (it, i) => (i % 2 ? missing : it));
    expect(statusIn(file("half.zarr"))).toEqual([expected(255), expected(-1)]);
  });

  test("a store of format 1 gains that fill value when a shard joins it, and is completed", async () => {
    cpSync("test/run/format-1", file("older"), { recursive: true });
    const [path, stored] = [file("older/whole.zarr"), await loadScene(file("older/scene.yaml"))];
    rmSync(`${path}/status/1`);
    const store = SharedStore.for(stored, path, options);
    expect(statusIn(path)[0]).toEqual([0, 255]);
    await store.solve(stored, { index: 1, count: 2 }, options);
    expect(statusIn(path)[0]).toEqual([0, 0]);
  });

  test.each(["sharded", "saved"])("xarray opens a %s store", async (kind) => {
    const path = file(`${kind}.zarr`);
    for (const again of [0, 1]) await (kind === "saved" ? save(whole, path) : solveShard(path, again, 2));
    const script = `import json, sys, xarray
d = xarray.open_zarr(sys.argv[1], chunks=None)
T = d.surface_temperature
print(json.dumps([T.dims, T.units, d.member_name.values.tolist(), d.attrs["model"], d.status.values.ravel().tolist(),
  T.sel(member=0, site_latitude=60, site_slope=20).values.tolist(), int(T.isnull().sum())]))`;
    expect(python(script, path)).toEqual([
      ["member", "site_latitude", "site_slope", "hour_angle"],
      "K",
      ["Mare Imbrium 🌒", "strict"],
      "column",
      [...whole.variable("status").data],
      [...whole.select("surface_temperature", { member: 0, site_latitude: 3, site_slope: 2 }).data],
      15 * 48,
    ]);
  });
});

test("slabs tile any array in order, each within its bound", () => {
  const tiles = fc.property(
    fc.array(fc.integer({ min: 1, max: 7 }), { maxLength: 4 }),
    fc.integer({ min: 1, max: 90 }),
    (shape, most) => {
      const slabs = new Slabs(shape, most);
      const owners = [...slabs].flatMap(({ length }, index) => range(length, () => index));
      expect(owners).toEqual(
        range(
          shape.reduce((a, b) => a * b, 1),
          (value) => slabs.holding(value),
        ),
      );
      expect([...slabs].every(({ start, length }, index) => length <= most && owners.indexOf(index) === start)).toBe(
        true,
      );
    },
  );
  fc.assert(tiles, { seed: 3 });
});

test("a result larger than the cache goes to disk as it is written, and reads back by slices", () => {
  const axis = (length) => ({ values: Float64Array.from(range(length)), units: "1", description: "" });
  const variables = {
    field: { dimensions: ["time", "y", "x"], shape: [18, 1100, 1000], units: "1", description: "", type: "f64" },
  };
  const own = { time: axis(18), y: axis(1100), x: axis(1000) };
  const chunks = new Chunks(
    new Folder(file("large")),
    { ensemble: {}, own, memberCoordinates: {}, variables, attributes: {} },
    1,
  );
  for (let time = 0; time < 18; time++)
    chunks.write(
      "field",
      1.1e6 * time,
      new Float64Array(1.1e6).map((_, i) => i + time / 32),
    );
  expect(existsSync(file("large/field/0.1.0"))).toBe(true);
  expect([...chunks.result().select("field", { y: 1099, x: 5 }).data]).toEqual(
    range(18, (time) => 1_099_005 + time / 32),
  );
});

// These were written by the first release. They stay as they are, and must open in every later one.
test("the stored checkpoint of format 1 resumes, and the stored store of format 1 opens", async () => {
  cpSync("test/run/format-1", file("format-1"), { recursive: true });
  const stored = await loadScene(file("format-1/scene.yaml"));
  const [fractions, notices] = [[], []];
  const checkpoint = file("format-1/half.checkpoint");
  const resumed = await solve(stored, {
    ...options,
    checkpoint,
    resume: true,
    onProgress: (it) => fractions.push(it.fraction),
    onNotice: (it) => notices.push(it),
  });
  expect(fractions[0]).toBe(0.5);
  expect(notices.join()).toMatch(/Finished members are kept\. The 1 member in hand, .* will be repeated/);
  // Format 1 holds no verdict.
  expect(resumed.variable("accuracy_status").data[0]).toBe(2);
  // A slab held at 300 K over a flow of 2 W/m² is 2 K warmer for each metre at a conductivity of 1.
  for (const result of [resumed, SharedStore.open(file("format-1/whole.zarr")).result()]) {
    expectWithin(result.variable("temperature_mean").data, [302, 301], 0.01);
  }
});

test("a format from the future is refused as such", () => {
  const text = Buffer.from('{"format":99}');
  new Folder(file("new.zarr/.skindepth")).write(
    "contents",
    sealed(Buffer.concat([Buffer.of(text.length, 0, 0, 0), text])),
  );
  expect(() => SharedStore.open(file("new.zarr"))).toThrow(/newer skindepth, in format 99/);
  expect(JSON.parse(readFileSync("test/run/format-1/whole.zarr/.zattrs", "utf8")).skindepth_format).toBe(1);
});
