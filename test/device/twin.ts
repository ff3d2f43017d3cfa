import { expectWithin, range, seeded } from "../support/numbers.ts";
import { outputsEach, randomProgram, tableLength } from "./random-program.ts";

/** A random program does on a device what its twin does in JavaScript. */
export async function expectAsTwin(device, seed) {
  const random = seeded(seed * 104729);
  const { wgsl, invoke } = randomProgram(seed);
  const params = { count: 1 + Math.floor(random() * tableLength), seed: Math.floor(random() * 100), level: 1.25 };
  // Elements past the count show whether an idle lane wrote.
  const host = {
    table: Uint32Array.from(range(tableLength, () => random() * (random() < 0.5 ? 50 : 2 ** 32))),
    weights: range(tableLength, () => Math.round(random() * 80 - 40) / 4),
    out: new Uint32Array(outputsEach * tableLength + 16).fill(7),
    result: new Float64Array(tableLength + 16).fill(7),
    tally: new Uint32Array(4),
  };
  const buffers = Object.fromEntries(
    Object.entries(host).map(([name, it]) => [name, device.buffer(it instanceof Uint32Array ? "u32" : "real", it)]),
  );
  const kernel = await device.kernel({ shader: "generated", generated: wgsl });
  await device.run([{ kernel, size: [params.count], buffers, uniforms: params }]);
  for (let id = 0; id < params.count; id++) invoke(id, { ...host, params });
  for (const name of ["out", "result", "tally"]) expectWithin(await device.read(buffers[name]), host[name], 0);
}
