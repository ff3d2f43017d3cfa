/** Writes the made-up measurements that the example fits read: the model's own values, with seeded noise. */
import { readFileSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import { parseScene, solve } from "../src/index.ts";
import { gaussian, range, seeded } from "../test/support/numbers.ts";

const noise = gaussian(seeded(2026));
const forward = async (name: string, changes: object) =>
  solve(
    await parseScene({
      ...parse(readFileSync(`scenes/${name}.yaml`, "utf8")),
      fit: undefined,
      accuracy: "fine",
      ...changes,
    }),
  );
const write = (name: string, header: string, rows: string[][]) =>
  writeFileSync(`scenes/${name}.csv`, `# Made up by scripts/example-data.ts.\n${header}\n${rows.join("\n")}\n`);

const sweeps = await forward("microdisk-fit", {
  parameters: { D: "7.2e-6 cm^2/s" },
  reactions: [{ equation: "O + e = R", potential: 0.21, rateConstant: "0.05 cm/s" }],
  technique: { type: "cyclic", potentials: [0.5, -0.1, 0.5], scanRate: 1 },
  sweep: { "technique.scanRate": [0.1, 20] },
  output: { samplesPerSegment: 60 },
});
const curve = (position: number, i: number) => {
  const [time, potential, current] = ["time", "potential", "current"].map(
    (it) => sweeps.select(it, { technique_scanRate: position }).data[i],
  );
  return [time.toFixed(4), potential.toFixed(3), (1e9 * current + 0.02 * noise()).toFixed(3)];
};
const heading = "time (s),potential (V),current (nA)";
write(
  "microdisk-voltammograms",
  `${heading},${heading}`,
  range(121, (i: number) => [...curve(0, i), ...curve(1, i)]),
);

const members = range(15 * 10, (i: number) => {
  const [longitude, latitude] = [i % 15, 20 + Math.floor(i / 15)];
  const patch = Math.exp(-((longitude - 9) ** 2 + (latitude - 25) ** 2) / 8);
  const ground = { "ground.layers.0.thermalInertia": 50 + 200 * patch, "surface.albedo": 0.16 - 0.08 * patch };
  return { "site.longitude": longitude, "site.latitude": latitude, ...ground };
});
const map = await forward("inertia-map", { members });
const rows = members.map((it: Record<string, number>, member: number) => {
  const { data } = map.select("surface_temperature", { member });
  return [it["site.longitude"], it["site.latitude"], ...[2, 26].map((hour) => (data[hour] + 0.5 * noise()).toFixed(1))];
});
write("inertia-map", "site.longitude,site.latitude,day (K),night (K)", rows);
