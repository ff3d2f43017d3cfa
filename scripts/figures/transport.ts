/** The figures of docs/transport.md and docs/heat-wave.md. */
import { loadScene, parseScene, save, solve } from "../../src/index.ts";
import { writeFigure } from "../../src/io/plot/plot.ts";

const options = { device: "cpu", precision: "f64" } as const;
const ring = {
  model: "transport",
  domain: { x: [0, 1] },
  velocity: 1,
  boundaries: "periodic",
  time: { duration: 1 },
  output: { times: [1] },
};
const panel = { width: 340, height: 250 };
const color = { field: "scheme", type: "nominal", sort: null, title: null };

/** The positions and values after one turn round the ring. */
async function afterOneTurn(keys: object, numerics: object): Promise<{ x: number; u: number }[]> {
  const result = await solve(await parseScene({ ...ring, ...keys, numerics }), options);
  return Array.from(result.variable("value").data, (u, i) => ({ x: Number(result.dimensions.x.values[i]), u }));
}

async function convergence(): Promise<object> {
  const [wave, amplitude] = [{ diffusivity: 0.01, initialValue: "sin(2 * pi * x)" }, Math.exp(-0.04 * Math.PI ** 2)];
  const values = [];
  for (const scheme of ["nwaigwe", "flux-limited", "dehghan-4", "exponential-compact", "compact-6-rk6"]) {
    for (const cells of [20, 40, 80, 160]) {
      const profile = await afterOneTurn(wave, { scheme, cells, steps: cells ** 2 / 4 });
      const error = Math.max(...profile.map(({ x, u }) => Math.abs(u - amplitude * Math.sin(2 * Math.PI * x))));
      values.push({ scheme, cells, error });
    }
  }
  const x = {
    field: "cells",
    type: "quantitative",
    scale: { type: "log", nice: false },
    axis: { values: [20, 40, 80, 160] },
  };
  const y = {
    field: "error",
    type: "quantitative",
    title: "largest error",
    scale: { type: "log" },
    axis: { format: ".0e" },
  };
  return {
    ...panel,
    title: "A smooth wave, with the step as h²",
    data: { values },
    mark: { type: "line", point: true },
    encoding: { x, y, color },
  };
}

async function block(): Promise<object> {
  const values = [];
  for (const scheme of ["nwaigwe", "flux-limited", "dehghan-4"]) {
    const profile = await afterOneTurn({ initialValue: "0.351 < x < 0.651" }, { scheme, cells: 200, steps: 500 });
    values.push(...profile.map((it) => ({ scheme, ...it })));
  }
  const encoding = { x: { field: "x", type: "quantitative" }, y: { field: "u", type: "quantitative" }, color };
  return {
    ...panel,
    title: "A block of height 1, without diffusion",
    data: { values },
    mark: { type: "line", strokeWidth: 1.5 },
    encoding,
  };
}

await writeFigure([await convergence(), await block()], "docs/figures/transport-schemes.png");
await save(await solve(await loadScene("scenes/heat-pulse.yaml"), { device: "cpu" }), "docs/figures/heat-pulse.png");
