/** Mars columns, a map of the ice table and the exosphere's hops, against scalar C. */
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { baselineNanoseconds, compileC, medianOf, printRow, rounded, runScene, scratch } from "./harness.ts";

const onOneCore = ["--device", "cpu", "--threads", "1"];

function marsColumns(baseline: number): void {
  const [members, days, numerics] = [1024, 1337, { nodes: 60, stepsPerDay: 96 }];
  const sweep = { "site.latitude": { from: -85, to: 85, count: members } };
  const changes = { sweep, numerics, time: { days }, output: {} };
  const { cpu } = runScene("mars-frost", changes, onOneCore);
  const each = (1e9 * cpu) / (members * days * numerics.nodes * numerics.stepsPerDay);
  printRow("1024 Mars columns with frost, two years", `${rounded(each)} ns`, `${rounded(baseline / each)} × baseline`);
}

/** A made-up 5° map with the spread of the real one. MARS_MAP may name a real one, with the same columns. */
function mapOfSites(): string {
  if (process.env.MARS_MAP) return resolve(process.env.MARS_MAP);
  const rows = Array.from({ length: 72 * 36 }, (_, i) => {
    const [longitude, latitude] = [5 * (i % 72) - 177.5, 5 * Math.floor(i / 72) - 87.5];
    const wave = (k: number) => Math.sin(k * longitude + 0.11 * latitude);
    const inertia = Math.abs(latitude) > 80 ? -9999 : 200 * 2.5 ** wave(0.07);
    return [longitude, latitude, 0.21 + 0.08 * wave(0.035), inertia, 198 + latitude / 25].join(" ");
  });
  writeFileSync(join(scratch, "map.txt"), rows.join("\n"));
  return join(scratch, "map.txt");
}

function iceMap(baseline: number): void {
  const file = mapOfSites();
  const columns = ["site.longitude", "site.latitude", "surface.albedo", "ground.layers.0.thermalInertia"];
  const members = { file, columns: [...columns, "body.atmosphere.waterFrostPoint"] };
  const rows = readFileSync(file, "utf8").trim().split("\n");
  const sites = rows.filter((it) => !it.trim().split(/\s+/, 5).join().includes("-9999")).length;
  const { cpu, wall, megabytes } = runScene("mars-ice-table", { sweep: undefined, members }, ["--device", "cpu"]);
  printRow(
    `Ice table at ${sites} sites, ${process.env.MARS_MAP ? "real" : "made up"}`,
    `${rounded(cpu / sites)} s a site, ${rounded(wall)} s, ${rounded(megabytes)} MB`,
    `${((1e9 * cpu) / sites / baseline).toPrecision(2)} baseline node-steps a site`,
  );
}

function hops(): void {
  const [molecules, duration] = [200_000, 1e6];
  const scalar = compileC("hops", ["-O2"]);
  const [each, hopsInC] = medianOf(
    () => scalar(molecules / 10, duration),
    (it) => it[0],
  );
  printRow("Hops in scalar C", `${rounded(each)} ns, ${rounded(hopsInC)} a molecule`);
  const surface = { temperature: "200 + 190 * max(0, cosd(latitude) * cosd(hourAngle))" };
  const { cpu, output } = runScene("moon-exosphere", { surface, source: { molecules }, time: { duration } }, onOneCore);
  const count = Number(/hops_mean +(\S+)/.exec(output)?.[1]);
  const own = (1e9 * cpu) / (molecules * count);
  printRow(
    "Hops in skindepth",
    `${rounded(own)} ns, ${rounded(count)} a molecule`,
    `${rounded(each / own)} × scalar C`,
  );
}

export function ice(): void {
  console.log("CPU time of the whole process, per node-step, site or hop.");
  const baseline = baselineNanoseconds();
  printRow("Scalar C baseline", `${rounded(baseline)} ns`);
  marsColumns(baseline);
  hops();
  iceMap(baseline);
}
