import { expect, test } from "vitest";
import { cpu, onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { expectAsTwin } from "./twin.ts";

const programs = Number(process.env.RANDOM_PROGRAMS ?? 40);

/** Runs `body` once for each of `count` invocations; it sets `value`, and may use `id` and `x = real(id)`. */
async function evaluate(device, count, body, declarations = "") {
  const generated = `import package::real::real;
    @group(0) @binding(0) var<storage, read_write> out: array<real>;
    ${declarations}
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) invocation: vec3u) {
      let id = invocation.x;
      if (id >= arrayLength(&out)) { return; }
      let x = real(id);
      var value: real;
      ${body}
      out[id] = value;
    }`;
  const out = device.buffer("real", count);
  await device.run([
    { kernel: await device.kernel({ shader: "generated", generated }), size: [count], buffers: { out } },
  ]);
  return device.read(out);
}

onEachDevice((device) => {
  test.each(range(programs, (i) => i + 1))("random program %i does what its JavaScript twin does", async (seed) => {
    await expectAsTwin(device, seed);
  });

  test("structs, vectors, pointers and constant tables", async () => {
    const declarations = `struct Body { position: vec3<real>, marks: array<u32, 3>, mass: real }
      const STEPS = array(1.0, 2.5, 4.0);
      fn push(body: ptr<function, Body>, by: real) { if (by > 2.0) { (*body).position += vec3(by, 0.0, 1.0); } }`;
    const body = `var bodies: array<Body, 2>;
      var own = Body(vec3(x, 1.0, 2.0), array(1u, 2u, id), 3.0);
      push(&own, STEPS[id % 3u]);
      bodies[id % 2u] = own;
      let back = bodies[1];
      value = dot(cross(back.position.zyx, vec3(0.0, 0.0, 1.0)), vec3(1.0, 10.0, 0.0)) + back.position.x * back.mass
        + real(back.marks[id % 3u]) + length(vec2(3.0, 4.0 * step(5.0, x)));`;
    const expected = range(21, (id) => {
      const by = [0, 2.5, 4][id % 3];
      return (id % 2) * (1 - 10 * (by ? 3 : 2) + 3 * (id + by) + [1, 2, id][id % 3]) + (id >= 5 ? 5 : 3);
    });
    expectWithin(await evaluate(device, 21, body, declarations), expected, 1e-5);
  });

  test("operators bind as WGSL says, without parentheses", async () => {
    const body = `if (x > 2.0 && x * 0.5 + 1.0 < 4.0 && x - 8.0 / 4.0 * 2.0 != 0.0) { value = 10.0 - x * 2.0 - 1.0; }
      if (1.0 < x * 2.0 - 12.0 || id % 2u + 1u == 7u) { value += 100.0; }`;
    expectWithin(await evaluate(device, 8, body, ""), [0, 0, 0, 3, 0, -1, 0, 100], 0);
  });

  test("a three-dimensional dispatch reaches every cell once, and the next one sees it", async () => {
    const generated = `struct Size { x: u32, y: u32, z: u32, gain: u32 }
      @group(0) @binding(0) var<uniform> size: Size;
      @group(0) @binding(1) var<storage, read> source: array<u32>;
      @group(0) @binding(2) var<storage, read_write> sink: array<u32>;
      @compute @workgroup_size(16, 4) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (any(id >= vec3(size.x, size.y, size.z))) { return; }
        let at = id.x + size.x * (id.y + size.y * id.z);
        sink[at] += size.gain * source[arrayLength(&source) - 1u - at];
      }`;
    const kernel = await device.kernel({ shader: "generated", generated });
    const count = 37 * 11 * 5;
    const host = [Uint32Array.from(range(count)), new Uint32Array(count)];
    const buffers = host.map((it) => device.buffer("u32", it));
    const dispatches = range(1100, (i) => {
      for (let at = 0; at < count; at++)
        host[(i + 1) % 2][at] += Math.imul(i, host[i % 2][count - 1 - at]) + host[i % 2][count - 1 - at];
      const uniforms = { x: 37, y: 11, z: 5, gain: i + 1 };
      return { kernel, size: [37, 11, 5], buffers: { source: buffers[i % 2], sink: buffers[(i + 1) % 2] }, uniforms };
    });
    await device.run(dispatches);
    expect(await device.read(buffers[0])).toEqual(host[0]);
  });

  test("writes, reads and releases happen in the order they were called", async () => {
    const buffer = device.buffer("i32", [1, 2, 3]);
    const before = device.read(buffer);
    device.write(buffer, [-9], 1);
    const after = device.read(buffer, 1, 2);
    device.release(buffer);
    expect([...(await before), ...(await after)]).toEqual([1, 2, 3, -9, 3]);
    expect([...(await device.read(device.buffer("i32", 3)))]).toEqual([0, 0, 0]);
  });
});

onCpuOnly(() => {
  test("f64 keeps every digit of a literal", async () => {
    expect((await evaluate(cpu.f64, 2, "let tenth = 0.1; value = tenth + x * 1e-200;"))[1]).toBe(0.1);
  });

  test.each([
    ["switch (id) { default: {} }", /generated:9 +switch is not supported/],
    ["value = determinant(x);", /generated:9 +determinant is not supported/],
    ["var m: mat2x2f;", /generated:9 +The type mat2x2f is not supported/],
    ["value = x + id;", /generated:9 +Found u32 where real is needed/],
    ["value = bitcast<real>(id);", /generated:9 +bitcast is supported between integers only/],
  ])("%s is refused with its line", async (body, message) => {
    await expect(evaluate(cpu.f32, 1, body)).rejects.toThrow(message);
  });
});
