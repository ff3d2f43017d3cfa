import { expect, test } from "vitest";
import { evaluate } from "../../src/scene/expression/expression.ts";
import { functions } from "../../src/scene/expression/functions.ts";
import { isName, parseExpression } from "../../src/scene/expression/parse.ts";
import { functionBody } from "../../src/scene/expression/wgsl.ts";
import { onCpuOnly, onEachDevice } from "../support/devices.ts";
import { expectWithin } from "../support/numbers.ts";

const x = 0.75;
// The values of erf and erfc are those of the C library.
const cases = {
  "-x^2": -0.5625,
  "2^-x^2": 2 ** -0.5625,
  "(-x)^3 + x**-2 + x^1.5 + x²": -0.421875 + 1 / 0.5625 + x ** 1.5 + 0.5625,
  "pow(-2, 4 * x) + (x - x)^x": -8,
  "1 - x - x / 3 / 2 * 4": -0.25,
  "x > 1 ? 1 : x > 0.5 ? 2 : 3": 2,
  "if(0 < x < 0.5, 1, 7) + (x >= 0.75 and not x != 0.75 or x <= 0) + (x == 1)": 8,
  "min(x, 3, -1) + max(x, 0) + clamp(x, 1, 2) + abs(-x) + sign(-x)": 0.5,
  "floor(x) + ceil(x) + round(x) + mod(-x, 2)": 3.25,
  "sqrt(3 * x) + cbrt(-36 * x) + hypot(4 * x, 4)": 3.5,
  "log(exp(x)) + ln(1) + log10(75 / x) + log2(6 / x)": 5.75,
  "sin(pi * x)^2 + cos(x / 0.75 * pi) + tan(pi * x)": -1.5,
  "sind(40 * x) + cosd(80 * x) + tand(60 * x)": 2,
  "asin(x) + acos(x) + atan(x / 0.75) + atan2(x, -x)": 1.5 * Math.PI,
  "cosh(x) - sinh(x) + tanh(x)": Math.exp(-x) + Math.tanh(x),
  "erf(x - 0.25)": 0.5204998778130465,
  "erf(-2 * x - 0.5)": -0.9953222650189527,
  "erfc(2 * x) * 10": 0.3389485352468927,
  "erfc(4 * x) * 1e4": 0.2209049699858544,
};

onCpuOnly(() => {
  test.each(Object.entries(cases))("%s on the host", (text, value) => {
    expectWithin(evaluate(parseExpression(text), { x }), value, 2e-14);
  });

  test("the cases use every function", () => {
    const used = Object.keys(cases).join(" ");
    expect(Object.keys(functions).filter((it) => isName(it) && !used.includes(`${it}(`))).toEqual([]);
  });

  test.each([
    ["2 x", /"x" is out of place. Write \* to multiply/],
    ["exp(x", /"\)" is missing at the end/],
    ["x +", /missing at the end/],
    ["epx(x)", /Did you mean exp/],
    ["constructor(x)", /not a function/],
    ["sqrt(1, 2)", /2 arguments. Give it 1/],
    ["x; }", /";" is out of place/],
    [`${"(".repeat(500)}x`, /nested more than 100 deep/],
    [`${"x+".repeat(5000)}x`, /more than 2000 symbols/],
  ])("mistake %# is refused", (text, message) => {
    expect(() => parseExpression(text)).toThrow(message);
  });
});

onEachDevice((device) => {
  test("a kernel gives the same values", async () => {
    const bodies = Object.keys(cases).map((text) =>
      functionBody(parseExpression(text), (part) => (part.kind === "name" ? "x" : undefined)),
    );
    const generated = `import package::real::real;
      @group(0) @binding(0) var<storage, read_write> values: array<real>;
      ${bodies.map((body, i) => `fn case${i}(x: real) -> real { ${body} }`).join("\n")}
      @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (id.x > 0u) { return; }
        ${bodies.map((_, i) => `values[${i}] = case${i}(values[${i}]);`).join("\n")}
      }`;
    const values = device.buffer(
      "real",
      bodies.map(() => x),
    );
    await device.run([
      { kernel: await device.kernel({ shader: "generated", generated }), size: [1], buffers: { values } },
    ]);
    expectWithin(await device.read(values), Object.values(cases), device.precision === "f64" ? 2e-14 : 1e-5);
  });
});
