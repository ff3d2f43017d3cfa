import { test } from "vitest";
import { waterConstants } from "../../src/planet/water.ts";
import { expectRelative } from "../ice/support.ts";
import { onEachDevice } from "../support/devices.ts";

const degree = Math.PI / 180;
const [moon, ceres] = [
  { radius: 1737e3, gravity: 1.62 },
  { radius: 470e3, gravity: 0.284 },
];

const generated = `
import package::exosphere::hop::{Parallel, Velocity, hop};
import package::planet::water::residence_time;
import package::real::real;

@group(0) @binding(0) var<storage, read_write> x: array<real>;

@compute @workgroup_size(1)
fn main() {
  let path = hop(Parallel(x[0], x[1]), Velocity(x[2], x[3], x[4]));
  var found = array(path.arc, path.time, path.landing.sine, path.landing.cosine, path.eastward, residence_time(x[5]));
  for (var i = 0u; i < 6u; i++) { x[i] = found[i]; }
}`;

async function probe(device, values) {
  const kernel = await device.kernel({ shader: "generated", generated, constants: waterConstants });
  const buffers = { x: device.buffer("real", values) };
  await device.run([{ kernel, size: [1], buffers }]);
  return Array.from(await device.read(buffers.x));
}

/** Launches from 60° N towards the azimuth 40°. */
async function hop(device, { radius, gravity }, speed, fromZenith) {
  const escapeSpeed = Math.sqrt(2 * gravity * radius);
  const [level, up] = [Math.sin, Math.cos].map((f) => (speed / escapeSpeed) * f(fromZenith * degree));
  const start = [Math.sin(60 * degree), 0.5, level * Math.sin(40 * degree), level * Math.cos(40 * degree), up, 200];
  const [arc, time, sine, cosine, eastward] = await probe(device, start);
  return [arc * radius, (time * radius) / escapeSpeed, Math.atan2(sine, cosine) / degree, eastward / degree];
}

onEachDevice((device) => {
  // From Kepler's equation, and from integrated trajectories.
  test.each([
    [moon, 500, 45, 161378.7, 470.99],
    [moon, 1200, 30, 864438, 1999.55],
    [moon, 2000, 70, 7226732.9, 13260.335],
    [ceres, 300, 45, 442265.8, 3010.231],
    [moon, 0.1, 45, 0.01 / 1.62, (0.1 * Math.SQRT2) / 1.62],
  ])("a hop on %j at %d m/s and %d° has the exact range and time", async (body, speed, angle, range, time) => {
    expectRelative((await hop(device, body, speed, angle)).slice(0, 2), [range, time], 1e-5);
  });

  test("a hop lands where spherical trigonometry puts it", async () => {
    expectRelative((await hop(device, moon, 1200, 30)).slice(2), [70.7036, 68.21213], 1e-5);
  });

  test.each([
    [110, 8.503e7],
    [150, 33.78],
    [200, 1.394e-3],
  ])("a molecule stays on ice at %d K for %d s", async (T, stay) => {
    expectRelative((await probe(device, [0, 1, 0, 0, 0, T]))[5], stay, 1e-3);
  });
});
