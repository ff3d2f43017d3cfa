import { expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { readTable } from "../../src/io/table/read.ts";
import { ValueProblem } from "../../src/scene/problem.ts";
import { scanRateOf, voltammogramOf } from "../../src/scene/voltammogram.ts";
import { skindepth } from "../support/command.ts";
import { expectWithin, range } from "../support/numbers.ts";
import { scratchFolder } from "../support/scenes.ts";
import { writers } from "./exports.ts";

const file = scratchFolder();
// Three cycles from 0.1 V, up to 0.3 V and down to -0.3 V, in steps of 10 mV at 50 mV/s.
const potentialAt = (i) => 0.01 * (Math.abs(((i + 100) % 120) - 60) - 30);
const points = range(361, (i) => [0.2 * i, potentialAt(i), 1e-6 * (2 + Math.sin(i))]);
const untimed = ["PalmSens", "plain columns"];

test.each(Object.keys(writers))("a file from %s gives its points, its cycles and its scan rate", (name) => {
  const table = readTable(Buffer.from(writers[name](points, 0.05)), "cv");
  const record = voltammogramOf(table);
  expect(table.instrument?.name ?? "plain columns").toBe(name);
  expectWithin(
    record.potential,
    points.map((it) => it[1]),
    1e-9,
  );
  expectWithin(
    record.current,
    points.map((it) => it[2]),
    1e-11,
  );
  expect(record.vertices).toEqual([0, 20, 80, 140, 200, 260, 320, 360]);
  expect(record.cycle).toEqual(range(361, (i) => Math.max(Math.ceil(i / 120), 1)));
  const scanRate = scanRateOf(record) ?? table.instrument?.scanRate;
  if (untimed.includes(name)) expect(scanRate).toBeUndefined();
  else expectWithin(scanRate, 0.05, 1e-6);
});

test.each(Object.keys(writers))(
  "a file from %s that is cut anywhere is refused, or gives only its own points",
  (name) => {
    const bytes = Buffer.from(writers[name](points.slice(0, 24), 0.05));
    let accepted = 0;
    for (let length = 1; length < bytes.length; length++) {
      try {
        const { current } = voltammogramOf(readTable(bytes.subarray(0, length), "cv"));
        accepted++;
        if (current.length > 9)
          expectWithin(
            current,
            points.slice(0, current.length).map((it) => it[2]),
            1e-11,
          );
      } catch (error) {
        if (!(error instanceof InputError || error instanceof ValueProblem)) throw error;
      }
    }
    expect(accepted).toBeGreaterThan(0);
  },
);

test("inspect shows how a file is understood, and takes the keys that settle doubts", () => {
  const { stdout } = skindepth("inspect", file("cv.dat", writers.PalmSens(points)));
  expect(stdout).toMatch(/Kind +PalmSens export\n +Encoding +utf-16le/);
  expect(stdout).toMatch(/1 Scan 1 +361 +3 +not given +-0.3 to 0.3 V/);
  expect(stdout).toMatch(/2 Blank +9 /);
  const doubtful = file("doubtful.csv", "a;b\n1.250;3,5\n");
  expect(skindepth("inspect", doubtful)).toMatchObject({ status: 2, stderr: expect.stringContaining("decimal") });
  expect(skindepth("inspect", doubtful, "--decimal", "comma").stdout).toMatch(/a +1250 to 1250/);
});
