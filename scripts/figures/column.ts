import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { loadScene, parseScene, save, solve } from "../../src/index.ts";
import { writeFigure } from "../../src/io/plot/plot.ts";
import { interpolate } from "../../src/numerics/interpolation.ts";
import { diviner } from "../../test/column/published.ts";

await save(await solve(await loadScene("scenes/moon-slopes.yaml")), "docs/figures/moon-slopes.png");

const regolith = parse(readFileSync("scenes/moon-regolith.yaml", "utf8"));
const result = await solve(await parseScene({ ...regolith, output: { samplesPerDay: 192 } }));
const hours = Array.from(result.dimensions.hour_angle.values, (it) => Number(it) / 15);
const sites = diviner.map(({ latitude, ...measured }, member) => {
  const { data } = result.select("surface_temperature", { member });
  return {
    curve: hours.map((hour, i) => ({ latitude, hour, T: data[i] })).filter(({ hour }) => hour >= 7 && hour <= 17.9),
    points: measured.hours.map((hour, i) => ({
      latitude,
      hour,
      T: measured.temperatures[i],
      gap: interpolate(hours, data, hour) - measured.temperatures[i],
    })),
  };
});

const size = { width: 380, height: 260 };
const encoding = (field: string, title: string, scale: object) => ({
  x: { field: "hour", type: "quantitative", title: "time after noon (lunar hours)", scale: { domain: [7, 18] } },
  y: { field, type: "quantitative", title, scale },
  color: { field: "latitude", type: "nominal", title: "latitude (°)" },
});
const points = {
  data: { values: sites.flatMap((it) => it.points) },
  mark: { type: "point", filled: true, opacity: 1 },
};
await writeFigure(
  [
    {
      ...size,
      title: "moon-regolith.yaml (lines) and Diviner (points)",
      encoding: encoding("T", "surface temperature (K)", { zero: false }),
      layer: [{ data: { values: sites.flatMap((it) => it.curve) }, mark: "line" }, points],
    },
    {
      ...size,
      ...points,
      title: "Model minus measurement",
      encoding: encoding("gap", "difference (K)", { domain: [-1, 1] }),
    },
  ],
  "docs/figures/diviner.png",
);
