/** Many tridiagonal systems of one length, solved together on a device. */
import { type Device, type Dispatch, hostArrayOf, type RealArray } from "../device/device.ts";
import { InputError } from "../errors.ts";

/**
 * lower[i] x[i-1] + diagonal[i] x[i] + upper[i] x[i+1] = rhs[i]. Each array holds the systems one after another.
 * A system's first `lower` and last `upper` are ignored.
 */
export interface TridiagonalSystems {
  /** Rows in each system. */
  length: number;
  lower: ArrayLike<number>;
  diagonal: ArrayLike<number>;
  upper: ArrayLike<number>;
  rhs: ArrayLike<number>;
}

export type TridiagonalMethod = "thomas" | "cyclic-reduction";

/** Chunks that a workgroup cuts a system into. */
const chunks = 128;

/** A GPU is idle under Thomas when the systems are too few to fill it. The CPU has no team to share a system. */
export function chooseTridiagonalMethod(device: Device, systems: number, length: number): TridiagonalMethod {
  return device.limits.team > 1 && length >= chunks && systems < 2048 ? "cyclic-reduction" : "thomas";
}

interface Strategy {
  /** Rows that a system takes on the device. */
  paddedLength: number;
  position(system: number, row: number, systems: number): number;
  dispatches(systems: number, buffers: Dispatch["buffers"]): Dispatch[];
}

async function thomas(device: Device, length: number): Promise<Strategy> {
  const kernel = await device.kernel({ shader: "tridiagonal/solve_by_thomas" });
  const stride = device.limits.iterations;
  const ranges = Array.from({ length: Math.ceil(length / stride) }, (_, i) => ({
    first: i * stride,
    end: Math.min(length, (i + 1) * stride),
  }));
  const sweeps = [
    ...ranges.map((it) => ({ ...it, substituting: 0 })),
    ...ranges.toReversed().map((it) => ({ ...it, substituting: 1 })),
  ];
  return {
    paddedLength: length,
    position: (system, row, systems) => row * systems + system,
    dispatches: (systems, buffers) =>
      sweeps.map((it) => ({ kernel, size: [systems], buffers, uniforms: { systems, length, ...it } })),
  };
}

async function cyclicReduction(device: Device, length: number): Promise<Strategy> {
  const { team, iterations } = device.limits;
  const chunkLength = Math.ceil(length / chunks);
  // Three passes over a chunk would outlast a dispatch. Thomas can be cut into several.
  if (team > 1 && 3 * chunkLength * Math.ceil(chunks / team) > iterations) return thomas(device, length);
  const kernel = await device.kernel({
    shader: "tridiagonal/solve_by_reduction",
    constants: { ROWS: chunks, TEAM: team },
  });
  const paddedLength = chunks * chunkLength;
  return {
    paddedLength,
    position: (system, row) => system * paddedLength + (row % chunkLength) * chunks + Math.floor(row / chunkLength),
    dispatches: (systems, buffers) => [
      {
        kernel,
        size: [systems * team],
        buffers,
        uniforms: { systems, length: paddedLength, first: 0, end: 0, substituting: 0 },
      },
    ],
  };
}

function countSystems({ length, lower, diagonal, upper, rhs }: TridiagonalSystems): number {
  const count = rhs.length / length;
  if (
    !Number.isInteger(length) ||
    length < 1 ||
    !Number.isInteger(count) ||
    [lower, diagonal, upper].some((it) => it.length !== rhs.length)
  ) {
    throw new InputError(`lower, diagonal, upper and rhs must be equally long, and a multiple of length (${length}).`);
  }
  return count;
}

/** The solutions, laid out like `rhs`. There is no pivoting: systems should be diagonally dominant or positive definite. */
export async function solveSystems(
  device: Device,
  given: TridiagonalSystems,
  method?: TridiagonalMethod,
): Promise<RealArray> {
  const { length, lower, diagonal, upper, rhs } = given;
  const total = countSystems(given);
  if (method !== undefined && method !== "thomas" && method !== "cyclic-reduction")
    throw new InputError(`The method is "${method}". Use thomas or cyclic-reduction.`);
  const chosen = method ?? chooseTridiagonalMethod(device, total, length);
  const strategy = await (chosen === "thomas" ? thomas : cyclicReduction)(device, length);
  const Reals = hostArrayOf("real", device.precision);
  const batchRows = Math.min(2 ** 22, device.limits.bufferBytes / Reals.BYTES_PER_ELEMENT);
  const batch = Math.max(1, Math.min(device.limits.workgroups, Math.floor(batchRows / strategy.paddedLength)));
  const solution = new Reals(rhs.length);

  for (let first = 0; first < total; first += batch) {
    const systems = Math.min(batch, total - first);
    const eachRow = (visit: (source: number, target: number, row: number) => void): void => {
      for (let system = 0; system < systems; system++) {
        for (let row = 0; row < length; row++)
          visit((first + system) * length + row, strategy.position(system, row, systems), row);
      }
    };
    const [befores, afters, excesses, values] = [0, 0, 1, 0].map((padding) =>
      new Reals(systems * strategy.paddedLength).fill(padding),
    );
    // Rows are scaled to a unit diagonal and summed in f64, so that f32 neither overflows nor loses a small excess.
    eachRow((source, target, row) => {
      const left = row > 0 ? lower[source] : 0;
      const right = row < length - 1 ? upper[source] : 0;
      const scale = 1 / (diagonal[source] || 1);
      befores[target] = -left * scale;
      afters[target] = -right * scale;
      excesses[target] = (left + diagonal[source] + right) * scale;
      values[target] = rhs[source] * scale;
    });
    const buffers = Object.fromEntries(
      Object.entries({ befores, afters, excesses, values }).map(([name, it]) => [name, device.buffer("real", it)]),
    );
    try {
      await device.run(strategy.dispatches(systems, buffers));
      const solved = await device.read(buffers.values);
      eachRow((source, target) => {
        solution[source] = solved[target];
      });
    } finally {
      device.release(...Object.values(buffers));
    }
  }
  const singular = solution.findIndex((it) => !Number.isFinite(it));
  if (singular >= 0) {
    throw new InputError(
      `System ${Math.floor(singular / length)} is singular, needs pivoting, or holds a value that is not finite.`,
    );
  }
  return solution;
}
