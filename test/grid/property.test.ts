/**
 * Seeded scenes with sources and layers down to 1/1000 of the domain, and pulses down to 1e-6 of the run. Each is within
 * its accuracy or says that it is not, and few say so. Set CASES to run more, and FIRST to start elsewhere.
 */
import { expect, test } from "vitest";
import { statuses } from "../../src/accuracy/verdict.ts";
import { parseScene, solve } from "../../src/index.ts";
import { cpuFor } from "../support/devices.ts";
import { range, seeded } from "../support/numbers.ts";
import { convolved, mirrored, shapes } from "./greens.ts";

const cases = Number(process.env.CASES ?? 24);
const first = Number(process.env.FIRST ?? 0);
const tolerances = { draft: 1e-2, standard: 1e-3, fine: 1e-4 };

function dice(seed) {
  const random = seeded(7919 * seed + 1);
  const between = (low, high) => low + (high - low) * random();
  const decades = (low, high) => low * (high / low) ** random();
  const pick = (...all) => all[Math.floor(random() * all.length)];
  const shape = (centre, width) => ({ centre, ...pick(shapes.bell, shapes.box)(centre, width) });
  return { between, decades, pick, shape };
}

const unit = (heating, rest) => ({
  domain: { x: [0, 1] },
  materials: { m: { conductivity: 1, volumetricHeatCapacity: 1, heating } },
  regions: [{ material: "m" }],
  ...rest,
});
const probesAt = (places) => Object.fromEntries(places.map((it, i) => [`p${i}`, it]));

/** Thin layers in series, as regions or within one expression. */
function layers({ between, decades, pick }) {
  const thin = range(3, (i) => ({
    from: between(0.02, 0.25) + i / 3,
    width: decades(1e-3, 0.05),
    k: decades(1e-3, 1e3),
  }));
  const [inner, outer] = [pick(0, decades(1e-3, 1)), decades(1e-3, 1)];
  const upTo = (x) =>
    thin.reduce((sum, { from, width, k }) => sum + Math.min(Math.max(x - from, 0), width) * (1 / k - 1), inner + x);
  const flow = 20 / (upTo(1) + outer);
  const conductivity = `${thin.map(({ from, width, k }) => `${from} < x < ${from + width} ? ${k} : `).join("")}1`;
  const asRegions = {
    materials: { m: { conductivity: 1 }, ...thin.map(({ k }) => ({ conductivity: k })) },
    regions: [{ material: "m" }, ...thin.map(({ from, width }, i) => ({ material: `${i}`, x: [from, from + width] }))],
  };
  const places = [between(0, 1), thin[1].from + thin[1].width / 3];
  return {
    scene: unit(undefined, {
      ...pick(asRegions, { materials: { m: { conductivity } } }),
      time: { until: "steady" },
      boundaries: { xMin: { air: 293, resistance: inner }, xMax: { air: 273, resistance: outer } },
      output: { probes: probesAt(places.map((it) => [it])) },
    }),
    right: { probe_temperature: places.map((it) => 293 - flow * upTo(it)), heat_flow: [flow, -flow] },
    scales: { probe_temperature: flow * (upTo(1) - inner), heat_flow: flow },
  };
}

/** A narrow source between held sides. Outside it, the field is that of a point. */
function source({ between, decades, shape }) {
  const spot = shape(between(0.3, 0.7), decades(1e-3, 0.03));
  const { centre } = spot;
  return {
    scene: unit(spot.text("x"), {
      time: { until: "steady" },
      boundaries: { xMin: { temperature: 0 }, xMax: { temperature: 0 } },
      output: { probes: probesAt([[0.1], [0.9]]) },
    }),
    right: { probe_temperature: [0.1 * (1 - centre), 0.1 * centre], heat_flow: [centre - 1, -centre] },
    scales: { probe_temperature: centre * (1 - centre), heat_flow: Math.max(centre, 1 - centre) },
  };
}

/** A pulse in an insulated body. `hot` is where it is warmest, and only the outputs count towards the range. */
function pulsed({ between, decades, shape }, hot, response, sceneWith) {
  const duration = decades(1e-3, 1);
  const pulse = shape(between(0.15, 0.5) * duration, decades(1e-6, 0.03) * duration);
  const times = [pulse.centre + decades(0.01, 0.4) * duration, duration];
  const places = [hot, hot.map((it) => Math.min(it + between(0, 1) * Math.sqrt(duration), 1))];
  const right = times.flatMap((t) => places.map((place) => convolved(pulse, (delay) => response(place, delay), t)));
  return {
    scene: {
      ...sceneWith(pulse.text("t")),
      initialTemperature: 0,
      time: { duration },
      output: { times, probes: probesAt(places) },
    },
    right: { probe_temperature: right },
    scales: { probe_temperature: Math.max(...right) },
  };
}

function flash(dice) {
  const response = ([x], delay) => mirrored(shapes.bell(0, 0), x, delay);
  return pulsed(dice, [0], response, (flux) => unit(undefined, { boundaries: { xMin: { flux } } }));
}

function spark(dice, axes = ["x"]) {
  const spots = axes.map(() => dice.shape(dice.between(0.3, 0.7), dice.decades(1e-3, 0.05)));
  const response = (place, delay) => spots.reduce((all, it, axis) => all * mirrored(it, place[axis], delay), 1);
  const domain = Object.fromEntries(axes.map((it) => [it, [0, 1]]));
  const sceneWith = (pulse) => unit([...spots.map((it, axis) => it.text(axes[axis])), pulse].join(" * "), { domain });
  return pulsed(
    dice,
    spots.map((it) => it.centre),
    response,
    sceneWith,
  );
}

function sparkInPlane(dice) {
  return { ...spark(dice, ["x", "y"]), accuracy: "draft" };
}

const kinds = [layers, flash, spark, source, flash, spark, layers, sparkInPlane];

test(`${cases} cases are within their accuracy, or say that they are not`, { timeout: 20_000 * cases }, async () => {
  const [wrong, doubted] = [[], []];
  for (const seed of range(cases, (i) => first + i)) {
    const [kind, own] = [kinds[seed % kinds.length], dice(seed)];
    const { scene, right, scales, accuracy = own.pick("draft", "standard", "standard", "fine") } = kind(own);
    const checked = await parseScene({ model: "grid", accuracy, ...scene });
    const result = await solve(checked, { device: cpuFor(checked) });
    const errors = Object.entries(right).flatMap(([name, values]) =>
      values.map((it, i) => Math.abs(result.variable(name).data[i] - it) / scales[name] / tolerances[accuracy]),
    );
    const label = `${seed}, ${kind.name}: ${Math.max(...errors)} of the tolerance. ${result.warnings}`;
    if (result.variable("accuracy_status").data[0] !== statuses.met || result.warnings.length > 0) doubted.push(label);
    else if (!errors.every((it) => it <= 1)) wrong.push(label);
  }
  expect(wrong).toEqual([]);
  expect(doubted.length, doubted.join("\n")).toBeLessThan(cases / 20);
});
