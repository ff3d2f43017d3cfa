/** Gridded files as GDAL and xarray write them, whole and damaged. */
import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { parseScene, save, solve } from "../../src/index.ts";
import { readElevation } from "../../src/io/elevation/read.ts";
import { inputOf } from "../../src/io/gridded/input.ts";
import { cellValuesOf, loadReaders } from "../../src/models/grid/scene/arrays.ts";
import { readDocument } from "../../src/scene/document.ts";
import { Pending } from "../../src/scene/fields.ts";
import { Resolver } from "../../src/scene/resolve.ts";
import { range } from "../support/numbers.ts";
import { describeNeeding, pythonWith } from "../support/programs.ts";
import { scratchFolder } from "../support/scenes.ts";

const file = scratchFolder();
const script = (name) => readFileSync(`test/io/${name}.py`, "utf8");
const sceneFile = (path) =>
  new Resolver(readDocument("a: 1", "scene")).resolve({ parameters: {}, it: new Pending({ file: path }, {}) }, [["it"]])
    .it;
const read = (path, options) => readElevation(sceneFile(path).open(), path, options);
const agree = (ours, theirs, slack = 1e-9) =>
  ours.length === theirs.length &&
  theirs.every((it, i) => (it === null ? Number.isNaN(ours[i]) : Math.abs(ours[i] - it) <= slack * (1 + Math.abs(it))));

/** Cuts, flips or overwrites a file, mostly within its first bytes. Each must end in a map or in an InputError. */
async function expectToSurviveDamage(path, trials) {
  let seed = 12345;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const [whole, { beside }] = [readFileSync(path), sceneFile(path).open()];
  let refused = 0;
  for (let trial = 0; trial < trials; trial++) {
    const bytes = Uint8Array.from(trial % 8 ? whole : whole.subarray(0, random(whole.length)));
    for (let left = random(4); left >= 0; left--) {
      const at = random(Math.min(whole.length, [200, 1500, Infinity][trial % 3]));
      bytes.fill([0, 255, 0x39, random(256)][random(4)], at, at + 1 + random(4));
    }
    await readElevation(inputOf(bytes, path, beside), path).catch((error) => {
      expect(error, `${path}, trial ${trial}`).toBeInstanceOf(InputError);
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(0);
  expect(process.resourceUsage().maxRSS).toBeLessThan(2 ** 20);
}

const pds3 = (pointer, image, rest = "") => `PDS_VERSION_ID = PDS3\r
/* A comment, with END = 1 in it */\r
RECORD_BYTES = 100\r
^IMAGE = ${pointer}\r
DESCRIPTION = "Two lines,\r
END of them"\r
OBJECT = IMAGE\r
  ${image.replaceAll("; ", "\r\n  ")}\r
END_OBJECT = IMAGE\r
${rest}END\r\n`;
const polar = `OBJECT = IMAGE_MAP_PROJECTION
MAP_PROJECTION_TYPE = "POLAR STEREOGRAPHIC"
A_AXIS_RADIUS = 1737.4 <KM>
B_AXIS_RADIUS = 1737.4 <KM>
C_AXIS_RADIUS = 1737.4 <KM>
CENTER_LATITUDE = -90 <DEG>
CENTER_LONGITUDE = 0 <DEG>
MAP_PROJECTION_ROTATION = 0.0
MAP_SCALE = 20 <m/pix>
LINE_PROJECTION_OFFSET = 0.5 <pix>
SAMPLE_PROJECTION_OFFSET = 1 <pix>
END_OBJECT = IMAGE_MAP_PROJECTION
`;
const small =
  "LINES = 2; LINE_SAMPLES = 3; SAMPLE_TYPE = MSB_INTEGER; SAMPLE_BITS = 16; SCALING_FACTOR = 0.5; OFFSET = 1.";
const samples = Buffer.from([0, 2, 1, 0, 255, 254, 128, 0, 0, 4, 0, 6]);
const attached = (pointer, image = `${small}; UNIT = KILOMETER`) =>
  file("attached.img", Buffer.concat([Buffer.from(pds3(pointer, image, polar).padEnd(1000)), samples]));

test("PDS3 labels, attached and detached", async () => {
  const heights = [2000, 129_000, 0, null, 3000, 4000];
  file("detached.img", Buffer.concat([Buffer.alloc(100), samples]));
  const label = file("detached.lbl", pds3('("DETACHED.IMG", 2)', `${small}; UNIT = KILOMETER`, polar));
  for (const path of [() => attached("11"), () => attached("1001 <BYTES>"), () => label, () => file("detached.img")]) {
    const map = await read(path());
    expect(agree(map.heights, heights)).toBe(true);
    expect(map.transform).toEqual([-30, 20, 0, 20, 0, -20]);
    expect(map.system.locate(0, 0)[1]).toBeCloseTo(-90, 9);
  }
  await expectToSurviveDamage(attached("11"), 300);
});

test.each([
  [`${small}; UNIT = KELVIN`, /"KELVIN", which is no length/],
  [small.replace("MSB_INTEGER", "VAX_REAL"), /SAMPLE_TYPE VAX_REAL/],
  [`${small}; ENCODING_TYPE = HUFFMAN_FIRST_DIFFERENCE`, /ENCODING_TYPE HUFFMAN/],
])("what is not understood is refused by name: %#", async (image, message) => {
  await expect(read(attached("11", image))).rejects.toThrow(message);
});

const gdal = pythonWith("osgeo.gdal", "numpy");
describeNeeding("GDAL's Python", gdal, () => {
  let maps = [];
  beforeAll(() => {
    maps = gdal(script("gdal_maps"), file(""), "360");
  });

  test("we read what GDAL reads, and refuse only LZMA", async () => {
    const faults = [];
    for (const { path, recipe, heights, transform, unit, corner } of maps) {
      try {
        const map = await read(path);
        const part = await read(path, { window: { columns: [13, 34], rows: [9, 32] } });
        const checks = {
          heights: agree(map.heights, heights, recipe.startsWith("AAIGrid") ? 1e-6 : 1e-9),
          window: agree(
            part.heights,
            range(22 * 24, (i) => heights[41 * (9 + Math.floor(i / 22)) + 13 + (i % 22)]),
            1e-6,
          ),
          transform: agree(map.transform, transform),
          unit: unit === "degrees" ? map.system.unit === unit : agree([map.system.unit], [unit]),
          // A GeoTIFF gives only the code of a State Plane system.
          place: map.system.locate
            ? agree(map.system.locate(transform[0], transform[3]), corner, 1e-7)
            : /2227/.test(recipe),
        };
        for (const [name, holds] of Object.entries(checks))
          if (!holds) faults.push(`${name} of ${basename(path)}: ${recipe}`);
      } catch (error) {
        if (!/compressed with LZMA/.test(error.message)) faults.push(`${error.message}: ${recipe}`);
      }
    }
    expect(faults).toEqual([]);
  });

  test.each([
    ...["=NONE", "=LZW", "=DEFLATE", "=ZSTD", "=PACKBITS", "=LERC "].map((it) => `GTiff.*${it}`),
    ...["GTiff.*inner.*=LZW", "AAIGrid", "ISIS3.*TILED", "PDS4", "=NC\\b", "=NC2", "=NC4"],
  ])("damage to %s", (kind) => expectToSurviveDamage(maps.find((it) => it.recipe.match(kind)).path, 100), 60_000);

  test("GDAL places a result where its map lay, in NetCDF and in GeoTIFF", async () => {
    const systemOf = ({ recipe }) => /^\S+ \S+ (EPSG:\d+|\+proj=\w+( \+lat_0=\S+)?)/.exec(recipe)[1];
    const usable = maps.filter((it) => !/LZMA|2227/.test(it.recipe));
    const chosen = [...new Map(usable.map((it) => [`${systemOf(it)} ${it.path.endsWith("tif")}`, it])).values()];
    for (const { path } of chosen) {
      const terrain = { file: path, irradiance: "none", cache: false };
      const scene = await parseScene({ model: "terrain", terrain, numerics: { azimuths: 4 } });
      const result = await solve(scene, { device: "cpu", threads: 1 });
      for (const ending of ["nc", "tif"]) await save(result, `${path}.out.${ending}`);
    }
    const corners = gdal(
      `import json, sys
from osgeo import gdal, osr
def corners(name):
    dataset = gdal.Open(name)
    srs = dataset.GetSpatialRef()
    body = srs.CloneGeogCS()
    for it in (srs, body): it.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    place = lambda i, j: osr.CoordinateTransformation(srs, body).TransformPoint(*gdal.ApplyGeoTransform(dataset.GetGeoTransform(), i, j))[:2]
    return {"places": [*place(0, 0), *place(41, 37)], "code": srs.GetAuthorityCode(None)}
print(json.dumps([[corners(it) for it in (path, f"NETCDF:{path}.out.nc:height", f"{path}.out.tif")] for path in sys.argv[1:]]))`,
      ...chosen.map((it) => it.path),
    );
    const misplaced = chosen.filter((_, i) =>
      corners[i].some(
        ({ places, code }) => !agree(places, corners[i][0].places, 1e-7) || (corners[i][0].code ?? code) !== code,
      ),
    );
    expect(misplaced.map((it) => it.recipe)).toEqual([]);
    const [{ path, heights }] = chosen;
    expect(agree((await read(`${path}.out.nc`)).heights, heights, 1e-6)).toBe(true);
  });

  test("a map whose rows run askew keeps its place through a NetCDF result", async () => {
    const transform = [500_000, 24, 18, 4e6, 18, -24];
    gdal(
      `import sys
from osgeo import gdal
map = gdal.GetDriverByName("GTiff").Create(sys.argv[1], 5, 4)
map.SetGeoTransform([${transform}])
map.SetProjection("EPSG:32612")
map = None
print(0)`,
      file("askew.tif"),
    );
    const terrain = { file: file("askew.tif"), irradiance: "none", cache: false };
    await save(
      await solve(await parseScene({ model: "terrain", terrain }), { device: "cpu", threads: 1 }),
      file("askew.nc"),
    );
    expect((await read(file("askew.nc"))).transform).toEqual(transform);
  });

  test("GDAL agrees on a PDS3 map's place", () => {
    const { geoTransform } = JSON.parse(execFileSync("gdalinfo", ["-json", attached("11")], { encoding: "utf8" }));
    expect(geoTransform).toEqual([-30, 20, 0, 20, 0, -20]);
  });

  test("a window of 512² from a map of 1.6 GB opens in under 300 MB", () => {
    gdal(
      `import sys, netCDF4
from osgeo import gdal
tiff = gdal.GetDriverByName("GTiff").Create(sys.argv[1] + "/big.tif", 20000, 20000, 1, gdal.GDT_Float32)
tiff.SetGeoTransform([0, 30, 0, 0, 0, -30])
tiff = None
for name, form in (("big3", "NETCDF3_64BIT_DATA"), ("big4", "NETCDF4")):
    with netCDF4.Dataset(f"{sys.argv[1]}/{name}.nc", "w", format=form) as file:
        file.set_fill_off()
        for it in "yx":
            file.createDimension(it, 20000)
            file.createVariable(it, "f8", it)[:] = range(0, 600000, 30)
        file.createVariable("z", "f4", ("y", "x"))[-1, -1] = 1
print(0)`,
      file(""),
    );
    const image = "LINES = 20000; LINE_SAMPLES = 20000; SAMPLE_TYPE = PC_REAL; SAMPLE_BITS = 32";
    truncateSync(file("big.img", pds3("11", image, polar)), 1000 + 1.6e9);
    const program = `const { parseScene } = await import("./dist/index.js");
for (const file of process.argv.slice(1)) {
  const terrain = { file, irradiance: "none", window: { columns: [15000, 15511], rows: [15000, 15511] } };
  const { layout } = await parseScene({ model: "terrain", terrain });
  console.log(layout.dimensions.x.values.length, process.resourceUsage().maxRSS);
}`;
    const paths = ["big.tif", "big.img", "big3.nc", "big4.nc"].map((it) => file(it));
    const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", program, ...paths], {
      encoding: "utf8",
    });
    const found = stdout
      .trim()
      .split("\n")
      .map((it) => it.split(" ").map(Number));
    expect(
      found.map(([columns]) => columns),
      stderr,
    ).toEqual([512, 512, 512, 512]);
    expect(1024 * found[3][1]).toBeLessThan(300e6);
  });
});

const xarray = pythonWith("xarray", "netCDF4");
describeNeeding("xarray", xarray, () => {
  test("coordinates that are lengths must span the domain", async () => {
    xarray(
      `import sys, xarray as xr
xr.Dataset({"T": ("x", [280.0, 290, 300])}, {"x": ("x", [5.0, 15, 25], {"units": "cm"})}).to_netcdf(sys.argv[1])
print(0)`,
      file("rod.nc"),
    );
    const rod = (length) =>
      parseScene({
        model: "grid",
        domain: { x: [0, length] },
        materials: { a: { diffusivity: 1e-6 } },
        regions: [{ material: "a" }],
        initialTemperature: { file: file("rod.nc"), variable: "T" },
        time: { duration: 1 },
        numerics: { cells: [3] },
      });
    await rod(0.3);
    await expect(rod(30)).rejects.toThrow(/covers 0.3 m along x.* the domain 30 m/);
  });

  test("a field keeps its units, its axes and its gaps", async () => {
    for (const { path, hasGap, recipe } of xarray(script("xarray_fields"), file(""), "200")) {
      const given = { file: sceneFile(path), variable: "T" };
      await loadReaders({ initialTemperature: given });
      const values = () => cellValuesOf(given, [4, 3, 2], "initialTemperature", "K");
      if (hasGap) expect(values, recipe).toThrow(/has a gap at cell 18/);
      else {
        const cells = range(24, (it) => it).values();
        const errors = Array.from(cells, (it) => {
          const [i, j, k] = [it % 4, Math.floor(it / 4) % 3, Math.floor(it / 12)];
          return Math.abs(values()(i, j, k) - (283.15 + 10 * i + j + 100 * k));
        });
        expect(Math.max(...errors), recipe).toBeLessThan(1e-4);
      }
    }
  });
});
