import { expect, test } from "vitest";
import { astronomicalUnit, degree } from "../../src/constants.ts";
import { parseScene } from "../../src/library.ts";
import { daysSinceJ2000 } from "../../src/planet/date.ts";
import { carbonDioxideFrostPoint, marsOnDay } from "../../src/planet/mars.ts";
import { expectWithin } from "../support/numbers.ts";

// From Planetary-Code-Collection.
test.each([
  [0, 274.375, -25.114, 1.39103],
  [2500, 130.903, 18.767, 1.58464],
  [5000, 19.349, 8.108, 1.60302],
])("Mars %i days after J2000", (days, season, declination, distance) => {
  const mars = marsOnDay(days);
  expectWithin((mars.solarLongitude / degree) % 360, season, 0.03);
  expectWithin(Math.asin(Math.sin(mars.obliquity) * Math.sin(mars.solarLongitude)) / degree, declination, 0.02);
  expectWithin(mars.distance / astronomicalUnit, distance, 2e-4);
});

test("a date may be ISO 8601 or Julian", () => {
  const forms = ["2002-04-30T12:00", "2002-04-30 12:00:00 UTC", "2002-04-30T14:00+02:00", 2452395];
  expect(forms.map(daysSinceJ2000)).toEqual([850, 850, 850, 850]);
  expect(daysSinceJ2000("2000-01-01")).toBe(-0.5);
});

test("CO2 freezes at 147.63 K under 600 Pa", () => {
  expectWithin(carbonDioxideFrostPoint(600), 147.63, 0.005);
});

test.each([
  [{ time: { days: 1, date: "2002-02-30" } }, /time.date is "2002-02-30". Write a date/],
  [{ time: { days: 1, date: 2008 } }, /within five centuries/],
  [{ time: { until: "periodic", date: 2452395 } }, /no meaning in a periodic state/],
  [{ body: "moon", time: { days: 1, date: 2452395 } }, /places only Mars/],
  [{ body: { preset: "mars", atmosphere: { pressure: "1 bar" } } }, /thin air/],
  [{ ground: { layers: [{ thermalInertia: 250, iceFilling: 1, iceFraction: 0.5 }] } }, /both given/],
])("refuses %j", async (changes, message) => {
  await expect(parseScene({ model: "column", body: "mars", ...changes })).rejects.toThrow(message);
});
