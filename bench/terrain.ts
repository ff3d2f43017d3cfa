/** Horizons against GRASS r.horizon on one core, their growth with the map, and the memory of the largest runs. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseScene, solve } from "../src/library.ts";
import { horizonErrors, rootMeanSquare } from "../test/terrain/oracle.ts";
import { node, printRow, rounded, scratch, type Usage } from "./harness.ts";

const spacing = 10;
const azimuths = 180;
/** r.horizon's cost is proportional to its azimuths, so a few will do. */
const grassAzimuths = 12;

const rough = (cells: number) => ({ cells, spacing, roughness: { slope: 20, hurst: 0.7 }, cache: false });

function run(scene: object, flags = ["--threads", "1"]): Usage {
  const file = join(scratch, "terrain.json");
  writeFileSync(file, JSON.stringify({ model: "terrain", ...scene }));
  return node(["dist/cli.js", "run", file, "--device", "cpu", "--out", join(scratch, "terrain.tif"), ...flags]);
}

/** The CPU seconds of r.horizon alone, or undefined without GRASS. */
function grassSeconds(map: string): number | undefined {
  const script = `r.in.ascii input="$0" output=dem --quiet && g.region raster=dem && TIMEFORMAT='cpu %U %S' &&
    time r.horizon elevation=dem step=${360 / grassAzimuths} output=horizon --quiet`;
  const location = ["--tmp-location", "EPSG:32633", "--exec", "bash", "-c", script, map];
  const { stderr } = spawnSync("grass", location, {
    encoding: "utf8",
    env: { ...process.env, HOME: scratch, OMP_NUM_THREADS: "1", LC_ALL: "C" },
  });
  const times = /^cpu (\S+) (\S+)/m.exec(stderr ?? "");
  return times ? Number(times[1]) + Number(times[2]) : undefined;
}

async function againstGrass(cells: number): Promise<void> {
  const scene = await parseScene({ model: "terrain", terrain: rough(cells), output: { horizons: true } });
  const result = await solve(scene, { device: "cpu", threads: 1 });
  const heights = Array.from(
    result.variable("height").data,
    (it, i) => it.toFixed(3) + ((i + 1) % cells ? " " : "\n"),
  ).join("");
  const [ours, theirs] = [join(scratch, "rough.txt"), join(scratch, "rough.grass")];
  const [west, side] = [500_000, cells * spacing];
  writeFileSync(ours, heights);
  writeFileSync(
    theirs,
    `north: ${side}\nsouth: 0\neast: ${west + side}\nwest: ${west}\nrows: ${cells}\ncols: ${cells}\n${heights}`,
  );

  const each = (1e9 * run({ terrain: { file: ours, spacing, cache: false } }).cpu) / (cells ** 2 * azimuths);
  const seconds = grassSeconds(theirs);
  const grass = seconds && (1e9 * seconds) / (cells ** 2 * grassAzimuths);
  const comparison = grass
    ? `${rounded(grass / each)} times faster than r.horizon (${rounded(grass)} ns)`
    : "GRASS is not installed";
  printRow(`Horizons of ${cells}², the whole process`, `${rounded(each)} ns a cell and azimuth`, comparison);
  const errors = horizonErrors(result, spacing, 200);
  const worst = errors.reduce((most, it) => Math.max(most, Math.abs(it)));
  printRow("  against exact ray marching", `${rounded(rootMeanSquare(errors))}° rms`, `${rounded(worst)}° at worst`);
}

function growth(): void {
  const costs = [512, 1024, 2048].map((cells) => {
    const { cpu, megabytes } = run({ terrain: rough(cells) }, []);
    return { cells, megabytes, each: (1e9 * cpu) / (cells ** 2 * azimuths) };
  });
  for (const { cells, each, megabytes } of costs) {
    const [measured, allowed] = [each / costs[0].each, Math.log(cells) / Math.log(costs[0].cells)].map(rounded);
    printRow(
      `Horizons of ${cells}² × ${azimuths}`,
      `${rounded(each)} ns, ${Math.round(megabytes)} MB`,
      `${measured} times 512² a cell; log(cells) gives ${allowed}`,
    );
  }
}

function viewFactors(cells: number): void {
  const scene = { terrain: rough(cells), sun: { elevation: 10 }, surface: { albedo: 0.12, emissivity: 0.95 } };
  const { wall, megabytes } = run(scene, []);
  printRow(`View factors and equilibrium of ${cells}²`, `${rounded(wall)} s, ${Math.round(megabytes)} MB`);
}

export async function terrain(): Promise<void> {
  await againstGrass(512);
  growth();
  viewFactors(256);
}
