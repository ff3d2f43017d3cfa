/** The error bounds that docs/kernels.md states, measured against JavaScript's f64 functions. */
import { expect, test } from "vitest";
import { cpu, onCpuOnly, onEachDevice } from "../support/devices.ts";
import { range, seeded } from "../support/numbers.ts";

async function apply(device, call, xs, ys = xs) {
  const generated = `import package::real::real;
    @group(0) @binding(0) var<storage, read_write> xs: array<real>;
    @group(0) @binding(1) var<storage, read> ys: array<real>;
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      if (id.x >= arrayLength(&xs)) { return; }
      let x = xs[id.x];
      let y = ys[id.x];
      xs[id.x] = ${call};
    }`;
  const buffers = { xs: device.buffer("real", xs), ys: device.buffer("real", ys) };
  await device.run([{ kernel: await device.kernel({ shader: "generated", generated }), size: [xs.length], buffers }]);
  return device.read(buffers.xs);
}

const between = (low, high) => (u) => low + (high - low) * u;
const decades = (low, high) => (u) => 10 ** between(low, high)(u);
const nearZero = (largest) => (u) => largest * (2 * u - 1) ** 5;

// Bounds are in units of the precision's epsilon, relative to the result or, where `floor` is larger, to that.
const cases = [
  { builtin: "exp(x)", own: "exponential(x)", exact: Math.exp, x: nearZero(80), bound: 1.5 },
  { builtin: "log(x)", own: "logarithm(x)", exact: Math.log, x: (u) => 10 ** nearZero(30)(u), bound: 1.5 },
  { builtin: "sin(x)", own: "sine(x)", exact: Math.sin, x: nearZero(8000), floor: 1, bound: 1 },
  { builtin: "cos(x)", own: "cosine(x)", exact: Math.cos, x: nearZero(8000), floor: 1, bound: 1 },
  { builtin: "tan(x)", own: "tangent(x)", exact: Math.tan, x: between(-1.5, 1.5), bound: 3 },
  { builtin: "atan2(x, y)", own: "arctangent2(x, y)", exact: Math.atan2, x: nearZero(9), y: between(-3, 3), bound: 3 },
  { builtin: "asin(x)", own: "arcsine(x)", exact: Math.asin, x: between(-1, 1), bound: 3 },
  { builtin: "acos(x)", own: "arccosine(x)", exact: Math.acos, x: between(-1, 1), bound: 3 },
  { builtin: "sinh(x)", own: "hyperbolic_sine(x)", exact: Math.sinh, x: nearZero(80), bound: 3 },
  { builtin: "cosh(x)", own: "hyperbolic_cosine(x)", exact: Math.cosh, x: nearZero(80), bound: 3 },
  { builtin: "tanh(x)", own: "hyperbolic_tangent(x)", exact: Math.tanh, x: nearZero(30), bound: 3 },
  // 2 + 1.5 |y ln x|, with |y ln x| up to 14.
  { builtin: "pow(x, y)", own: "power(x, y)", exact: Math.pow, x: decades(-2, 2), y: between(-3, 3), bound: 23 },
];

onEachDevice((device) => {
  const [round, epsilon] = device.precision === "f32" ? [Math.fround, 2 ** -23] : [Number, 2 ** -52];
  // A GPU has its own exp and log. Its compiler may also reorder a range reduction, which costs |x| epsilon.
  const onGpu = device.kind === "gpu";
  const measured = onGpu ? cases.filter((it) => /^(sin|cos|tan|atan2|asin|acos|tanh)\(/.test(it.builtin)) : cases;

  test.each(measured)(
    "$builtin stays within its bound",
    async ({ builtin, own, exact, x, y = x, floor = 0, bound }) => {
      const random = seeded(5);
      const [xs, ys] = [x, y].map((spread) => range(50_000, () => round(spread(random()))));
      const found = await apply(device, onGpu ? `package::math::elementary::${own}` : builtin, xs, ys);
      const errors = xs.map((x, i) => {
        const error =
          Math.abs(found[i] - exact(x, ys[i])) / Math.max(Math.abs(exact(x, ys[i])), floor, 1e-30) / epsilon;
        return onGpu ? error / (4 + Math.abs(x)) : error;
      });
      expect(errors.reduce((a, b) => Math.max(a, b))).toBeLessThanOrEqual(bound);
    },
  );
});

onCpuOnly(() => {
  test.each(Object.values(cpu))("the ends of the range follow IEEE 754 in $precision", async (device) => {
    expect([...(await apply(device, "exp(x)", [-1e4, 1e4, Number.NaN, 0]))]).toEqual([0, Infinity, Number.NaN, 1]);
    expect([...(await apply(device, "log(x)", [0, -1, Infinity, 1]))]).toEqual([-Infinity, Number.NaN, Infinity, 0]);
    expect((await apply(device, "log(x)", [2 ** -140]))[0]).toBeCloseTo(-140 * Math.LN2, 4);
    expect([...(await apply(device, "atan2(x, y)", [0], [0]))]).toEqual([0]);
  });
});
