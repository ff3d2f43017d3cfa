import { expect, test } from "vitest";
import { derivative } from "../../src/scene/expression/derivative.ts";
import { call, dependsOn, evaluate } from "../../src/scene/expression/expression.ts";
import { functions } from "../../src/scene/expression/functions.ts";
import { parseExpression } from "../../src/scene/expression/parse.ts";
import { expectWithin } from "../support/numbers.ts";

const args = ["0.9 * u^2 + 0.11", "0.7 - u / 3", "0.2 + u"].map(parseExpression);

test.each(Object.keys(functions))("the derivative of %s agrees with a centred difference", (name) => {
  const expression = call(name, ...args.slice(0, functions[name].arity));
  for (const u of [0.13, 0.48, 0.87]) {
    const difference = (evaluate(expression, { u: u + 1e-6 }) - evaluate(expression, { u: u - 1e-6 })) / 2e-6;
    expectWithin(evaluate(derivative(expression, "u"), { u }), difference, 1e-7);
  }
});

test.each([
  ["-0.693 * u / k + sin(x * t)", true],
  ["(x - 3 * u) / 2", true],
  ["u * u", false],
  ["x * u", false],
  ["u > 1", false],
  ["u > 1 ? 2 : 3", false],
])("the derivative of %s is constant: %s", (text, constant) => {
  expect(!dependsOn(derivative(parseExpression(text), "u"), "u", "x", "t")).toBe(constant);
});

test("a branch that is not taken does not spoil it", () => {
  expect(evaluate(derivative(parseExpression("u > 0 ? sqrt(u) : 2 * u"), "u"), { u: -1 })).toBe(2);
});
