import { test } from "vitest";
import { run, sol } from "../ice/support.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, range } from "../support/numbers.ts";

const sigma = 5.670374419e-8;
const [sin, cos] = [Math.sin, Math.cos].map((f) => (degrees) => f((degrees * Math.PI) / 180));
const body = { day: sol, distance: "1.5 AU", solarConstant: 1365, atmosphere: { infrared: 0.04, scattering: 0.02 } };
const flux = 1365 / 1.5 ** 2;

/** Schorghofer (2022), equations 1.13 to 1.15 and 5.6 to 5.10, for a slope that faces south and stores no heat. */
function radiativeTemperature(latitude, declination, slope, hourAngle, albedo, emissivity) {
  const elevation = (at) => sin(at) * sin(declination) + cos(at) * cos(declination) * cos(hourAngle);
  const beam = elevation(latitude) > 0 ? flux : 0;
  const direct = beam * 0.94 ** (1 / Math.max(elevation(latitude), 0.04));
  const infrared = 0.04 * flux * cos(latitude - declination);
  const level = (1 - albedo) * (direct * elevation(latitude) + 0.01 * beam) + infrared;
  const [sky, land] = [cos(slope / 2) ** 2, sin(slope / 2) ** 2];
  const visible = direct * Math.max(elevation(latitude - slope), 0) + sky * 0.01 * beam;
  const tilted =
    (1 - albedo) * (visible + land * albedo * direct * elevation(latitude)) +
    emissivity * (sky * infrared + land * level);
  return ((slope ? tilted : level) / emissivity / sigma) ** 0.25;
}

onEachDevice((device) => {
  test.each([0, 30])("a slope of %i° without inertia balances sun, sky and land", async (slope) => {
    const { surface_temperature } = await run(
      {
        model: "column",
        body: { ...body, declination: 10 },
        site: { latitude: 40, slope },
        surface: { albedo: 0.25, emissivity: 0.9 },
        ground: { depth: 0.01, layers: [{ conductivity: 1e-9, volumetricHeatCapacity: 1 }] },
        time: { days: 1.5 },
        numerics: { nodes: 8, stepsPerDay: 48 },
        output: { samplesPerDay: 12 },
      },
      { device },
    );
    expectWithin(
      surface_temperature,
      range(12, (i) => radiativeTemperature(40, 10, slope, 30 * i, 0.25, 0.9)),
      0.01,
    );
  });

  test.each(["thomas", "cyclic-reduction"])(
    "in the polar night frost grows as it radiates, by %s",
    async (tridiagonal) => {
      const { frost, temperature } = await run(
        {
          model: "column",
          body: { ...body, declination: -25, frost: { temperature: 148, emissivity: 0.8 } },
          site: { latitude: 85 },
          surface: { albedo: 0.25, emissivity: 0.8 },
          ground: { depth: 1, initialTemperature: 148, layers: [{ conductivity: 0.05, volumetricHeatCapacity: 1e6 }] },
          time: { days: 2 },
          numerics: { nodes: 16, stepsPerDay: 24, tridiagonal },
          output: { times: [2 * sol] },
        },
        { device },
      );
      expectWithin(frost, [(2 * sol * sigma * (0.8 * 148 ** 4 - 0.04 * 150 ** 4)) / 6e5], 1e-3);
      expectWithin(temperature, [148], 1e-4);
    },
  );
});
