/** Blocking in time, and work done once a row, must not change a bit. The oracle is the same loop in JavaScript. */
import { expect, test } from "vitest";
import { openDevice } from "../../src/device/open.ts";
import { range, seeded } from "../support/numbers.ts";

// Each stage rewrites one half of `cells` from the other, up to `reach` away. The weight is the same along a row.
const generated = `struct Job { own: u32, other: u32, reach: u32, length: u32 }
  @group(0) @binding(0) var<uniform> job: Job;
  @group(0) @binding(1) var<storage, read_write> cells: array<u32>;
  @group(0) @binding(2) var<storage, read> weights: array<u32>;
  @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
    let weight = weights[id.y] * 3u + job.reach;
    let at = id.x + id.y * job.length;
    let near = cells[at + (job.other - job.reach)] * weight + cells[at + (job.other + job.reach)];
    cells[at + job.own] = cells[at + job.own] * 5u + near + cells[at + job.other];
  }`;

const cases = [1, 2, 5].flatMap((threads) => [
  { threads, length: 64 * 700, rows: 1, reach: 64, stages: 37 },
  { threads, length: 64 * 233, rows: 3, reach: 64, stages: 150, tiled: false },
  { threads, length: 64 * 90, rows: 3, reach: 23, stages: 20 },
  { threads, length: 64 * 300, rows: 1, reach: 1500, stages: 9 },
  { threads, length: 64, rows: 1, reach: 60, stages: 5 },
]);

test.each(cases)(
  "$stages stages of reach $reach on $threads threads",
  async ({ threads, length, rows, reach, stages, tiled = true }) => {
    const random = seeded(length + reach);
    const half = length * rows + 2 * reach;
    const expected = Uint32Array.from(range(2 * half, () => random() * 2 ** 32));
    const rowWeights = range(rows, (row) => 7 + row);
    const device = await openDevice({ device: "cpu", threads });
    const buffers = { cells: device.buffer("u32", expected), weights: device.buffer("u32", rowWeights) };
    const kernel = await device.kernel({ shader: "generated", generated });
    const colours = [0, 1].map((colour) => ({
      kernel,
      size: [length, rows],
      buffers,
      reach: tiled ? reach : 0,
      lasting: true,
      uniforms: { own: colour * half + reach, other: (1 - colour) * half + reach, reach, length },
    }));
    const dispatches = range(stages, (stage) => colours[stage % 2]);
    // In the second job the two dispatches come in the other order.
    await Promise.all([device.run(dispatches.slice(0, 3)), device.run(dispatches.slice(3))]);
    const found = await device.read(buffers.cells);
    await device.close();

    for (const { own, other } of dispatches.map((it) => it.uniforms)) {
      for (let at = 0; at < length * rows; at++) {
        const near = Math.imul(expected[at + other - reach], rowWeights[Math.floor(at / length)] * 3 + reach);
        expected[at + own] = expected[at + own] * 5 + near + expected[at + other + reach] + expected[at + other];
      }
    }
    expect(found.findIndex((it, i) => it !== expected[i])).toBe(-1);
  },
);

test("a uniform load from a buffer that the kernel writes is not taken out of the row's loop", async () => {
  const device = await openDevice({ device: "cpu", threads: 1 });
  const kernel = await device.kernel({
    shader: "generated",
    generated: `@group(0) @binding(0) var<storage, read_write> out: array<u32>;
      @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
        out[id.x] = 9u;
        out[id.x + 64u] = out[id.y] + 1u;
      }`,
  });
  const out = device.buffer("u32", 128);
  await device.run([{ kernel, size: [64], buffers: { out } }]);
  expect((await device.read(out))[64]).toBe(10);
});
