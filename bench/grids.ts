/** Leapfrog-hopscotch against vectorised C, gpu.js and TensorFlow.js, and the steady solver against SciPy. */
import { execFileSync } from "node:child_process";
import type { Device } from "../src/device/device.ts";
import { openDevice } from "../src/device/open.ts";
import { parseScene, solve } from "../src/index.ts";
import type { GridPlan } from "../src/models/grid/plan.ts";
import { startRun } from "../src/models/grid/runs/start.ts";
import type { CheckedScene } from "../src/run/scene.ts";
import { brick, bridgedCube } from "../test/grid/cases.ts";
import { chooseTensorFlowBackend, gpuJs, tensorFlow } from "./grid-peers.ts";
import {
  baselineNanoseconds,
  compileC,
  medianOf,
  nanosecondsPer,
  printRow,
  rounded,
  runScene,
  vectorFlags,
} from "./harness.ts";

const updatesTimed = 2.5e8;
/** The most that f32 takes without a second field for the base. */
const manySteps = 8192;
const peerUpdatesTimed = 3e7;

/** Every cell has its own conductivity and capacity. Only the stepping is timed, as it is for the others. */
async function hopscotch(device: Device, dimensions: number, side: number): Promise<number> {
  const axes = [..."xyz"].slice(0, dimensions);
  const wavy = (rate: number) => `exp(sin(${axes.map((it, i) => `${rate + 17 * i} * ${it}`).join(") * sin(")}))`;
  const scene = await parseScene({
    model: "grid",
    domain: Object.fromEntries(axes.map((it) => [it, [0, 1]])),
    materials: { mixed: { conductivity: wavy(300), volumetricHeatCapacity: `${side ** 2} * ${wavy(200)}` } },
    regions: [{ material: "mixed" }],
    initialTemperature: "300 + 10 * cos(40 * x)",
    time: { duration: manySteps },
    output: { times: [manySteps] },
    numerics: { cells: axes.map(() => side), steps: 1 },
  });
  const plan = (scene as CheckedScene).plan(0) as GridPlan;
  const [run, equation] = await startRun([plan], { level: 0, steps: manySteps, field: "none" }, device);
  const stepsTaken = async () => (manySteps + 1) * (await run.advance());
  // An advance may take a quarter of the run, and the last one also reports.
  const timed = Math.min(updatesTimed / side ** dimensions, manySteps / 4);
  const first = await stepsTaken();
  let last = first;
  const before = process.cpuUsage();
  while (last - first < timed) last = await stepsTaken();
  const { user, system } = process.cpuUsage(before);
  if (last > manySteps) throw new Error("The run ended while it was being timed.");
  const each = (1e3 * (user + system)) / ((last - first) * side ** dimensions);
  equation.queue.release();
  return each;
}

async function stepping(device: Device): Promise<void> {
  const limit = compileC("hopscotch", vectorFlags);
  const backend = await chooseTensorFlowBackend();
  console.log(
    "Heterogeneous leapfrog-hopscotch in f32 on one core. CPU time per cell update; the peers take an explicit step.",
  );
  for (const [dimensions, side] of [
    [2, 256],
    [2, 2048],
    [3, 256],
  ]) {
    const [cells, name] = [side ** dimensions, `${side}${dimensions === 2 ? "²" : "³"}`];
    const samples: number[] = [];
    for (let i = 0; i < 3; i++) samples.push(await hopscotch(device, dimensions, side));
    const ours = samples.toSorted((a, b) => a - b)[1];
    const c = medianOf(() => limit(dimensions, side, Math.ceil(updatesTimed / cells))[0], Number);
    printRow(`${name}: skindepth`, `${rounded(ours)} ns`);
    printRow(
      `${name}: C (${vectorFlags.slice(1).join(" ")})`,
      `${rounded(c)} ns`,
      `we take ${rounded(ours / c)} × as long`,
    );
    const calls = Math.ceil(peerUpdatesTimed / cells);
    for (const [peer, run] of [
      ["gpu.js, cpu", gpuJs],
      [`TensorFlow.js, ${backend}`, tensorFlow],
    ] as const) {
      const theirs = await run(dimensions, side, calls);
      printRow(`${name}: ${peer}`, `${rounded(theirs)} ns`, `we are ${rounded(theirs / ours)} × as fast`);
    }
  }
  const times: number[] = [];
  for (const side of [126, 200, 272]) {
    times.push(await hopscotch(device, 3, side));
    const each = times[times.length - 1];
    printRow(
      `${rounded(side ** 3 / 1e6)} million cells`,
      `${rounded(each)} ns`,
      `${rounded(each / times[0])} × the time at 2 million`,
    );
  }
}

function wholeRuns(): void {
  const baseline = baselineNanoseconds();
  const unchecked = { numerics: { cells: [128, 128, 128], steps: 1000, check: false } };
  for (const [name, changes] of Object.entries({ "as written": {}, "without its check": unchecked })) {
    const { cpu } = medianOf(
      () => runScene("cube-cooling", changes, ["--device", "cpu", "--threads", "1"]),
      (it) => it.cpu,
    );
    const each = (1e9 * cpu) / (128 ** 3 * 1000);
    printRow(
      `cube-cooling ${name}, whole process`,
      `${rounded(cpu)} s, ${rounded(each)} ns`,
      `${rounded(baseline / each)} updates a baseline node-step`,
    );
  }
  const { megabytes } = runScene("cube-cooling", { numerics: { cells: [256, 256, 256], steps: 16 } }, [
    "--device",
    "cpu",
  ]);
  printRow("cube-cooling at 256³, peak memory", `${rounded(megabytes)} MB`);
}

/** So few cells that the time goes to queueing the steps. */
async function drivenWall(device: Device): Promise<void> {
  const steps = 1e6;
  const scene = await parseScene({
    model: "grid",
    domain: { x: [0, 0.3] },
    materials: { brick },
    regions: [{ material: "brick" }],
    boundaries: { xMin: { air: "273 + 8 * sin(2 * pi * t / 86400)", resistance: 0.04 } },
    initialTemperature: 280,
    time: { duration: "30 d" },
    numerics: { cells: [100], steps, check: false },
  });
  const each = await nanosecondsPer(steps, 1, () => solve(scene, { device }));
  printRow("A wall of 100 cells in varying air, a step", `${rounded(each / 1000)} µs`);
}

function scipy(side: number, method: string): number[] | undefined {
  try {
    const options = { encoding: "utf8", env: { ...process.env, OPENBLAS_NUM_THREADS: "1" } } as const;
    return execFileSync("/usr/bin/python3", ["bench/steady.py", String(side), method], options)
      .split(" ")
      .map(Number);
  } catch {
    return undefined;
  }
}

async function steady(device: Device): Promise<void> {
  console.log("A steel bar through a wall, steady. Our time includes setting up; SciPy's is the solve alone.");
  for (const [side, methods] of [
    [32, ["direct", "jacobi-cg"]],
    [96, ["jacobi-cg"]],
  ] as const) {
    const scene = await parseScene(bridgedCube(side));
    const { variables } = await solve(scene, { device });
    const seconds = (await nanosecondsPer(1, 1, () => solve(scene, { device }))) / 1e9;
    printRow(
      `${side}³: skindepth, ${variables.iterations.data[0]} iterations`,
      `${rounded(seconds)} s, ${variables.heat_flow.data[1].toFixed(3)} W`,
    );
    for (const method of methods) {
      const theirs = scipy(side, method);
      if (!theirs) printRow(`${side}³: SciPy ${method}`, "did not run");
      else
        printRow(
          `${side}³: SciPy ${method}`,
          `${rounded(theirs[0])} s, ${theirs[1].toFixed(3)} W`,
          `we are ${rounded(theirs[0] / seconds)} × as fast`,
        );
    }
  }
}

export async function grids(): Promise<void> {
  const device = await openDevice({ device: "cpu", precision: "f32", threads: 1 });
  await stepping(device);
  await drivenWall(device);
  wholeRuns();
  await steady(device);
  await device.close();
}
