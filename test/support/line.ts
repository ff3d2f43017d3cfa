/** Running scenes of the one-dimensional models, and measuring them against exact solutions. */
import { expect, vi } from "vitest";
import { parseScene, solve } from "../../src/index.ts";
import { March } from "../../src/solvers/line/march.ts";

/** The updates of every run of a solve: cells times steps, with a quarter for each flux of the past that is weighed. */
export async function lineWork(solve) {
  const runs = vi.spyOn(March.prototype, "outcomes");
  await solve();
  const updates = ({ plans, schedule, records: { resolution, scheme } }) =>
    plans.length * schedule.steps * resolution.cells * (1 + (scheme.sizes?.pastLength ?? 0) / 4);
  return runs.mock.contexts.reduce((sum, it) => sum + updates(it), 0);
}

/** A result in which no member has failed. */
export async function solved(scene, device, options = {}) {
  const result = await solve(await parseScene(scene), { device, ...options });
  expect(result.failures).toEqual([]);
  return result;
}

/** The errors of a field at each position, at one output time: by default the last. */
export function errorsOf(result, name, exact, time = result.dimensions.time.values.length - 1) {
  const t = result.dimensions.time.values[time];
  const { data } = result.select(name, { time });
  return Array.from(result.dimensions.x.values, (x, i) => data[i] - exact(x, t));
}

export const norms = {
  largest: (errors) => Math.max(...errors.map(Math.abs)),
  mean: (errors) => errors.reduce((sum, it) => sum + Math.abs(it), 0) / errors.length,
  root: (errors) => Math.hypot(...errors),
};

/** The largest error at any output. */
export function largestError(result, name, exact) {
  return Math.max(
    ...Array.from(result.dimensions.time.values, (_, time) => norms.largest(errorsOf(result, name, exact, time))),
  );
}

/** Each value is within a share of the listed one, or within 1e-14. */
export function expectListed(found, listed, share = 0.01) {
  expect(found.length).toBe(listed.length);
  for (const [i, value] of listed.entries())
    expect(Math.abs(found[i] - value), `${found} against ${listed}`).toBeLessThanOrEqual(
      Math.max(share * Math.abs(value), 1e-14),
    );
}

/** The order of convergence between the last two errors, of resolutions that differ by `ratio`. */
export function orderOf(errors, ratio = 2) {
  return Math.log(errors.at(-2) / errors.at(-1)) / Math.log(ratio);
}

export async function inTurn(items, run) {
  const results = [];
  for (const item of items) results.push(await run(item));
  return results;
}

/** Runs a scene's members as one batch, and again in short advances with a fresh batch restored after each. */
export async function expectSameAfterRestores(source, device) {
  const { model, samples } = await parseScene(source);
  const limits = { ...device.limits, updates: 1e6 };
  const hurried = new Proxy(device, { get: (own, key) => (key === "limits" ? limits : own[key]) });
  const whole = await model.start(samples, device);
  while ((await whole.advance()) < 1);
  let [batch, restores] = [await model.start(samples, hurried), 0];
  for (; (await batch.advance()) < 1; restores++) {
    const state = await batch.save();
    batch.release();
    batch = await model.start(samples, hurried);
    batch.restore(state);
  }
  expect(restores).toBeGreaterThan(3);
  expect(await batch.collect()).toEqual(await whole.collect());
}
