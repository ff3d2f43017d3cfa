import { describe, expect, test } from "vitest";
import { chooseTridiagonalMethod, solveSystems } from "../../src/numerics/tridiagonal.ts";
import { onEachDevice } from "../support/devices.ts";
import { expectWithin, range, seeded } from "../support/numbers.ts";

/** Diagonally dominant systems whose right-hand sides are made, in f64, from a known solution. */
function manufactured(count, length, rowScale) {
  const random = seeded(count * 1000 + length);
  const signed = () => 2 * random() - 1;
  const solution = range(count * length, signed);
  const scales = solution.map(() => rowScale(random));
  const [lower, upper] = range(2, () => scales.map((it) => it * signed()));
  const diagonal = scales.map(
    (it, i) => Math.sign(signed()) * (Math.abs(lower[i]) + Math.abs(upper[i]) + it * (0.2 + random())),
  );
  const rhs = solution.map((x, i) => {
    const row = i % length;
    return (
      diagonal[i] * x + (row > 0 ? lower[i] * solution[i - 1] : 0) + (row < length - 1 ? upper[i] * solution[i + 1] : 0)
    );
  });
  return { systems: { length, lower, diagonal, upper, rhs }, solution };
}

onEachDevice((device) => {
  const epsilon = device.precision === "f32" ? 2 ** -23 : 2 ** -52;

  describe.each(["thomas", "cyclic-reduction"])("%s", (method) => {
    test.each([
      [1, 1],
      [3, 2],
      [70, 3],
      [19, 60],
      [5, 127],
      [5, 128],
      [5, 129],
      [3, 1000],
      [2, 4097],
      [1, 150_001],
    ])("solves %i random systems of %i rows", async (count, length) => {
      const { systems, solution } = manufactured(count, length, () => 1);
      expectWithin(await solveSystems(device, systems, method), solution, 16 * epsilon);
    });

    test("is as accurate when rows are scaled across sixty decades", async () => {
      const { systems, solution } = manufactured(9, 700, (random) => 10 ** (60 * random() - 30));
      expectWithin(await solveSystems(device, systems, method), solution, 16 * epsilon);
    });

    test("holds a chain of conductances that differ a millionfold, where the matrix is nearly singular", async () => {
      // A unit flow enters the last node and leaves through the first, so x is the running sum of resistances.
      const random = seeded(3);
      const length = 500;
      const g = range(length, () => 2 ** Math.round(20 * random() - 10));
      const lower = g.map((it) => -it);
      const upper = range(length, (i) => -(g[i + 1] ?? 0));
      const systems = {
        length,
        lower,
        upper,
        diagonal: g.map((it, i) => it - upper[i]),
        rhs: g.map((_, i) => Number(i === length - 1)),
      };
      let sum = 0;
      const exact = g.map((it) => {
        sum += 1 / it;
        return sum;
      });
      const found = await solveSystems(device, systems, method);
      expectWithin(
        exact.map((it, i) => found[i] / it),
        range(length, () => 1),
        100 * epsilon,
      );
    });

    test("splits more systems than one dispatch holds", async () => {
      const small = Object.create(device, { limits: { value: { ...device.limits, bufferBytes: 4096 } } });
      const { systems, solution } = manufactured(41, 50, () => 1);
      expectWithin(await solveSystems(small, systems, method), solution, 16 * epsilon);
    });
  });

  test("a GPU gives few long systems to cyclic reduction, and all else goes to Thomas", () => {
    expect(chooseTridiagonalMethod(device, 4, 10_000)).toBe(device.kind === "gpu" ? "cyclic-reduction" : "thomas");
    expect(chooseTridiagonalMethod(device, 100_000, 10_000)).toBe("thomas");
    expect(chooseTridiagonalMethod(device, 4, 20)).toBe("thomas");
  });

  test("ragged arrays and singular systems are refused", async () => {
    const system = { length: 2, lower: [0, 1], diagonal: [1, 1], upper: [1, 0], rhs: [1, 2] };
    await expect(solveSystems(device, { ...system, rhs: [1, 2, 3] })).rejects.toThrow(/equally long/);
    await expect(solveSystems(device, system)).rejects.toThrow(/System 0 is singular/);
  });
});
