import { expect, test } from "vitest";
import { readValue } from "../../src/scene/fields.ts";

test.each([
  ["5 um", "m", 5e-6],
  ["5 µm", "m", 5e-6],
  ["5μm", "m", 5e-6],
  ["3 cm", "m", 0.03],
  ["0,12", "1", 0.12],
  ["12 %", "1", 0.12],
  ["−5 °C", "K", 268.15],
  ["20 degC", "K", 293.15],
  ["20 ℃", "K", 293.15],
  ["212 °F", "K", 373.15],
  ["1 Myr", "s", 3.15576e13],
  ["2.8 h", "s", 10080],
  ["1.0D-3", "s", 0.001],
  ["2d", "s", 172800],
  ["1 AU", "m", 149597870700],
  ["100 mV/s", "V s-1", 0.1],
  ["1 mM", "mol m-3", 1],
  ["1e-5 cm^2/s", "m2 s-1", 1e-9],
  ["5 /s", "s-1", 5],
  ["5 1/min", "s-1", 5 / 60],
  ["1e6 /M/s", "m3 mol-1 s-1", 1000],
  ["18 mW/m^2", "W m-2", 0.018],
  ["18 mW/m²", "W m-2", 0.018],
  ["2 W/m K", "W m-1 K-1", 2],
  ["2 W/m/K", "W m-1 K-1", 2],
  ["2 W/(m·K)", "W m-1 K-1", 2],
  ["2 W m-1 K-1", "W m-1 K-1", 2],
  ["2 W m⁻¹ K⁻¹", "W m-1 K-1", 2],
  ["2 W/m/degC", "W m-1 K-1", 2],
  ["0.8 kJ/(kg °C)", "J kg-1 K-1", 800],
  ["1.8 g/cm3", "kg m-3", 1800],
  ["55 J m-2 K-1 s-1/2", "tiu", 55],
  ["55 J/m^2/K/s^0.5", "tiu", 55],
  ["55 J m⁻² K⁻¹ s^-½", "tiu", 55],
  ["55 W s^(1/2)/(m2 K)", "tiu", 55],
  ["45°", "degrees", 45],
  ["1 rad", "degrees", 180 / Math.PI],
])("%s in %s is %d", (text, unit, value) => {
  expect(Math.abs(readValue(text, unit) / value - 1)).toBeLessThan(1e-14);
});

test.each([
  ["5 kg", "m", /does not convert to m/],
  ["20 C", "K", /Celsius is degC/],
  ["3 m", "1", /pure number/],
  ["5 meterz", "m", /unknown unit "meterz". Did you mean meter/],
  ["2 W/(m K", "W m-1 K-1", /cannot be read/],
  ["1,250", "m", /ambiguous. Write 1250 or 1.250/],
  ["2 H", "m", /write \* to multiply/],
])("%s in %s is refused", (text, unit, message) => {
  expect(() => readValue(text, unit)).toThrow(message);
});

test("a slash starts an expression unless its unit fits", () => {
  expect(readValue("567 / T", "W m-1 K-1")).toMatchObject({ kind: "call", name: "/" });
  expect(readValue("0.5/d", "m")).toMatchObject({ kind: "call", name: "/" });
});
