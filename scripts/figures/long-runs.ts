/** The quantities of Mergny and Schmidt's (2024) Figures 6 and 7. */
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { equivalentAlbedo, histogramDistance, parseScene, type Result, solve } from "../../src/index.ts";
import { writeFigure } from "../../src/io/plot/plot.ts";

const europa = parse(readFileSync("scenes/europa-million-years.yaml", "utf8"));
const run = async (changes: object) => solve(await parseScene({ ...europa, sweep: {}, ...changes }));
const size = { width: 380, height: 240 };

function curve(result: Result, label: string, at: Record<string, number>): object[] {
  const { data } = result.select("temperature_histogram", at);
  return Array.from(result.dimensions.temperature.values, (x, bin) => ({ x, y: 100 * data[bin], label })).filter(
    (it) => it.y > 0,
  );
}

function panel(title: string, values: object[], [x, y, label]: string[], type = "linear"): object {
  const encoding = {
    x: { field: "x", type: "quantitative", title: x, scale: { zero: false } },
    y: { field: "y", type: "quantitative", title: y, scale: type === "log" ? { type, domain: [0.01, 100] } : {} },
    color: { field: "label", type: "nominal", title: label, sort: null },
  };
  return {
    ...size,
    title,
    data: { values },
    mark: { type: "line", clip: true, point: type === "log" && { size: 12 } },
    encoding,
  };
}

const albedos = [0.4, 0.8];
const million = await run({
  body: { preset: "europa", planetshine: false },
  site: { longitude: 180 },
  sweep: { "surface.albedo": albedos },
});
const byDepth = albedos.map((albedo, surface_albedo) => {
  const curves = Array.from(million.dimensions.depth.values).flatMap((z, depth) =>
    curve(million, `${z}`, { surface_albedo, depth }),
  );
  return panel(
    `A million years, albedo ${albedo}`,
    curves,
    ["temperature (K)", "time in a 0.5 K bin (%)", "depth (m)"],
    "log",
  );
});

const longitudes = [-90, -60, -30, 0, 30, 60, 90];
const thousand = {
  body: { ...europa.body, eclipse: "2.8 h" },
  surface: { ...europa.surface, albedo: 0.4 },
  ground: { ...europa.ground, depth: 5 },
  time: { duration: "1200 yr", discard: "200 yr" },
  output: { depths: [0, 5], histogram: { from: 80, to: 160, bins: 80 } },
};
const eclipsed = await run({ ...thousand, members: [...longitudes, 180].map((it) => ({ "site.longitude": it })) });
const deep = eclipsed.select("temperature_mean", { depth: 1 }).data;
const clear = longitudes.length;
const equivalents = longitudes.map((_, i) =>
  equivalentAlbedo({ albedo: 0.4, deepTemperature: deep[clear], eclipsedDeepTemperature: deep[i] }),
);
const brightened = await run({
  ...thousand,
  site: { longitude: 180 },
  members: equivalents.map((it) => ({ "surface.albedo": it })),
});

const surface = (result: Result, member: number) => result.select("temperature_histogram", { member, depth: 0 }).data;
const noon = longitudes.indexOf(0);
const surfaces = [
  ...curve(eclipsed, "eclipsed at noon", { member: noon, depth: 0 }),
  ...curve(eclipsed, "no eclipse", { member: clear, depth: 0 }),
  ...curve(brightened, `no eclipse, albedo ${equivalents[noon].toFixed(3)}`, { member: noon, depth: 0 }),
];
const distances = longitudes.flatMap((x, i) => [
  { x, y: 100 * histogramDistance(surface(eclipsed, i), surface(eclipsed, clear)), label: "the same albedo" },
  { x, y: 100 * histogramDistance(surface(eclipsed, i), surface(brightened, i)), label: "the equivalent albedo" },
]);
await writeFigure(
  [
    ...byDepth,
    panel("The surface at the equator, albedo 0.4", surfaces, ["temperature (K)", "time in a 1 K bin (%)", ""]),
    panel("Distance from the eclipsed histogram", distances, [
      "longitude (°)",
      "root mean square (%)",
      "no eclipse, with",
    ]),
  ],
  "docs/figures/europa.png",
);
