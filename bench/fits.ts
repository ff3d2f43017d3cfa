/** Many fits against the forward runs of the same columns, and the table reader on long files. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { stringify } from "yaml";
import { parseScene, solve } from "../src/index.ts";
import { gaussian, range, seeded } from "../test/support/numbers.ts";
import { nanosecondsPer, node, printRow, rounded, scratch, shipped } from "./harness.ts";

async function columnFits(): Promise<void> {
  const random = seeded(1000);
  const noise = gaussian(random);
  const truths = range(1000, () => [140 * random() - 70, 30 * 20 ** random(), 0.05 + 0.3 * random()]);
  const file = join(scratch, "sites.csv");
  const scene = { ...shipped("inertia-map"), members: { file } };
  writeFileSync(file, `site.latitude,ground.layers.0.thermalInertia,surface.albedo\n${truths.join("\n")}\n`);
  const forward = await parseScene({ ...scene, fit: undefined });
  const { data } = (await solve(forward, { device: "cpu" })).variable("surface_temperature");
  const once = (await nanosecondsPer(1, 3, () => solve(forward, { device: "cpu" }))) / 1e9;
  printRow("1000 columns, forward, in a warm process", `${rounded(once)} s`);

  const rows = truths.map(([latitude]: number[], i: number) => [
    latitude,
    ...[2, 26].map((it) => data[48 * i + it] + 0.5 * noise()),
  ]);
  writeFileSync(file, `site.latitude,day,night\n${rows.join("\n")}\n`);
  writeFileSync(join(scratch, "fits.yaml"), stringify(scene));
  const { cpu, output } = node(["dist/cli.js", "fit", join(scratch, "fits.yaml"), "--device", "cpu"]);
  const runs = Number(/by ([\d,]+) runs/.exec(output)?.[1].replaceAll(",", "")) / 1000;
  printRow(
    "Their inertia and albedo, whole command",
    `${rounded(cpu)} s, ${rounded(runs)} runs a fit`,
    `${rounded(cpu / once)} forward runs`,
  );
}

function longTables(): void {
  const random = seeded(7);
  for (const [name, rowOf] of [
    [
      "numbers",
      (i: number) => `${i},${random().toFixed(6)},${random().toExponential(6)},${(300 * random()).toFixed(2)}`,
    ],
    ["dates", (i: number) => `${new Date(6e4 * i).toISOString()},${random().toFixed(6)},${random()},${random()}`],
  ] as const) {
    for (const rows of [250_000, 1_000_000]) {
      const file = join(scratch, "long.csv");
      writeFileSync(file, `time,a,b,c\n${range(rows, rowOf).join("\n")}\n`);
      const { cpu, megabytes } = node(["dist/cli.js", "inspect", file]);
      printRow(
        `${rows.toLocaleString("en")} rows of 4 columns, ${name}`,
        `${rounded(cpu)} s, ${rounded(megabytes)} MB`,
      );
    }
  }
}

export async function fits(): Promise<void> {
  console.log("CPU time. The fits are those of inertia-map.yaml, at random sites.");
  await columnFits();
  longTables();
}
