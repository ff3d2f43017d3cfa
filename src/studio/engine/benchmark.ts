/** This browser's GPU against its CPU, on three jobs. Each job grows until it lasts long enough to time. */
import { messageOf } from "../../errors.ts";
import { version } from "../../host/package.ts";
import { listDevices, type OpenDevice, openDevice, parseScene, solve } from "../../index.ts";

export interface Measurements {
  about: string[];
  /** The first row is the heading. */
  rows: string[][];
}

interface Job {
  name: string;
  unit: string;
  /** The variable in which the devices are compared. */
  compared: string;
  /** Each size is four times the work of the one before. */
  at(size: number): { scene: object; amount: number };
}

const longEnough = 1.2;
const largestSize = 9;
const spread = (from: number, to: number, count: number) => ({ from, to, count });

const jobs: Job[] = [
  {
    name: "Lunar columns",
    unit: "million node-steps/s",
    compared: "surface_temperature",
    at(size) {
      const [members, days] = [64 * 4 ** Math.min(size, 4), 8 * 4 ** Math.max(size - 4, 0)];
      const scene = {
        model: "column",
        body: { day: "29.53 d" },
        surface: { albedo: 0.12 },
        ground: { depth: 0.8, layers: [{ thermalInertia: 55, volumetricHeatCapacity: 9e5 }] },
        time: { days },
        numerics: { nodes: 60, stepsPerDay: 384 },
        sweep: { "site.latitude": spread(-85, 85, members) },
      };
      return { scene, amount: (members * days * 60 * 384) / 1e6 };
    },
  },
  {
    name: "Leapfrog-hopscotch in 2D",
    unit: "million cell updates/s",
    compared: "temperature",
    at(size) {
      const [side, steps] = [128 * 2 ** Math.min(size, 3), 256 * 4 ** Math.max(size - 3, 0)];
      const scene = {
        model: "grid",
        domain: { x: [0, 1], y: [0, 1] },
        materials: { mixed: { diffusivity: "1e-3 * (2 + sin(40 * x) * sin(50 * y))" } },
        regions: [{ material: "mixed" }],
        initialTemperature: "300 + 10 * cos(9 * x) * cos(7 * y)",
        time: { duration: 1 },
        numerics: { cells: [side, side], steps, check: false },
        output: { cells: [32, 32] },
      };
      return { scene, amount: (side * side * steps) / 1e6 };
    },
  },
  {
    name: "Microdisk sweeps",
    unit: "voltammograms/s",
    compared: "current",
    at(size) {
      const members = 4 * 4 ** Math.min(size, 6);
      const scene = {
        model: "electrode",
        electrode: { shape: "disk", radius: "5 um" },
        species: { O: { diffusivity: 1e-9, concentration: 1 }, R: { diffusivity: 1e-9 } },
        reactions: [{ equation: "O + e = R", potential: 0 }],
        technique: { type: "cyclic", potentials: [0.3, -0.3, 0.3], scanRate: 1 },
        sweep: { "reactions.0.rateConstant": spread(1e-5, 1e-2, members) },
        output: { samplesPerSegment: 50 },
      };
      return { scene, amount: members };
    },
  },
];

/** The first run compiles the kernels, and gives the values to compare. Setting up and reading back are timed too. */
async function measure(job: Job, device: OpenDevice, signal: AbortSignal) {
  const first = await solve(await parseScene(job.at(0).scene), { device, signal });
  for (let size = 0; ; size++) {
    const { scene, amount } = job.at(size);
    const checked = await parseScene(scene);
    const started = performance.now();
    await solve(checked, { device, signal });
    const seconds = (performance.now() - started) / 1000;
    if (seconds >= (device.software ? 0.1 : longEnough) || size === largestSize)
      return { rate: amount / seconds, values: first.variable(job.compared).data };
  }
}

const print = (value: number) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });

function differenceOf(a: ArrayLike<number>, b: ArrayLike<number>): string {
  let [gap, size] = [0, 0];
  for (let i = 0; i < a.length; i++)
    [gap, size] = [Math.max(gap, Math.abs(a[i] - b[i])), Math.max(size, Math.abs(a[i]))];
  return (gap / size).toExponential(0);
}

export async function benchmark(signal: AbortSignal, note: (text: string) => void): Promise<Measurements> {
  const devices = await Promise.all(
    (await listDevices()).map((it) => openDevice({ device: it.kind, precision: "f32" })),
  );
  const [cpu, gpu] = devices;
  const rows = [["Job", "Unit", "CPU", "GPU", "GPU / CPU", "Relative difference"]];
  try {
    for (const job of jobs) {
      note(`${job.name}, on the CPU`);
      const own = await measure(job, cpu, signal);
      note(`${job.name}, on the GPU`);
      const other = gpu && (await measure(job, gpu, signal).catch(messageOf));
      signal.throwIfAborted();
      const ratio = (rate: number) => (gpu.software ? "software" : print(rate / own.rate));
      const beside =
        typeof other === "object"
          ? [print(other.rate), ratio(other.rate), differenceOf(own.values, other.values)]
          : [other ?? "none", "", ""];
      rows.push([job.name, job.unit, print(own.rate), ...beside]);
    }
  } finally {
    await Promise.all(devices.map((it) => it.close()));
  }
  const caveat = gpu?.software ? " (a software adapter, which says nothing of a GPU)" : "";
  return {
    about: [
      `skindepth ${version}, f32`,
      `CPU: ${cpu.name}`,
      `GPU: ${gpu?.name ?? "none"}${caveat}`,
      navigator.userAgent,
    ],
    rows,
  };
}
