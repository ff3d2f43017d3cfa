/**
 * Solves every Nth site of MSIM's published map of the ice table, and compares the depths.
 * Usage: npx tsx scripts/compare-mars-map.ts mapgrid2.6b__40 [N]
 */
import { readFileSync } from "node:fs";
import { parseScene, solve } from "../src/index.ts";

const [file, every = "1"] = process.argv.slice(2);
const sites = readFileSync(file, "utf8")
  .trim()
  .split("\n")
  .map((line) => line.trim().split(/\s+/).map(Number))
  .filter((row, i) => i % Number(every) === 0 && !row.slice(0, 5).includes(-9999));

// The settings are those that MSIM records for this map, in info.6b.
const scene = await parseScene({
  model: "ice-table",
  body: { preset: "mars", solarConstant: 1365, atmosphere: { infrared: 0.04, scattering: 0 } },
  ground: { depth: "20 m", heatFlow: 0.028, layers: [{ thermalInertia: 250 }] },
  members: sites.map(([, latitude, albedo, inertia, frostPoint]) => ({
    "site.latitude": latitude,
    "surface.albedo": albedo,
    "ground.layers.0.thermalInertia": inertia,
    "body.atmosphere.waterFrostPoint": frostPoint,
  })),
});
const result = await solve(scene);
const ours = result.select("ice_table_depth").data;
const pairs = sites.map((row, i) => ({ published: row[5], found: ours[i] }));
const count = (published: boolean, found: boolean) =>
  pairs.filter((it) => it.published > 0 === published && it.found > 0 === found).length;
const ratios = pairs.map((it) => it.found / it.published).filter((it) => it > 0);
const quantile = (share: number) => ratios.toSorted((a, b) => a - b)[Math.floor(share * ratios.length)].toFixed(2);

console.log(`${sites.length} sites, of which ${result.failures.length} failed`);
console.log(`Stable in both ${count(true, true)}, in neither ${count(false, false)}`);
console.log(`Only in the published map ${count(true, false)}, only in ours ${count(false, true)}`);
console.log(`Our depth over theirs: median ${quantile(0.5)}, 5 % ${quantile(0.05)}, 95 % ${quantile(0.95)}`);
