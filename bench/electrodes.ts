/** Microdisk sweeps and a planar voltammogram, against the scalar baseline and the disk's own algorithm in scalar C. */
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { baselineNanoseconds, compileC, medianOf, node, printRow, rounded, runScene, scratch } from "./harness.ts";

const sweeps = 1024;
/** Coprime with the 32 rate constants, so that the scalar code's sample covers the whole sweep. */
const scalarStride = 7;

const planar = {
  model: "electrode",
  electrode: { shape: "plane", area: 1e-5 },
  species: { O: { diffusivity: 1e-9, concentration: 1 }, R: { diffusivity: 1e-9 } },
  reactions: [{ equation: "O + e = R", potential: 0 }],
  technique: { type: "cyclic", potentials: [0.4, -0.4, 0.4], scanRate: 0.1 },
};
/** Randles and Ševčík's peak for that scene, in A. */
const planarPeak = -26.864525e-6;

const comproportionation = {
  model: "electrode",
  electrode: { shape: "disk", radius: 12.5e-6 },
  species: { A: { diffusivity: 1e-9, concentration: 2 }, B: { diffusivity: 0.9e-9 }, C: { diffusivity: 0.8e-9 } },
  reactions: [
    { equation: "A + e = B", potential: -0.1 },
    { equation: "B + e = C", potential: -0.15 },
    { equation: "A + C = 2 B", forward: 1e6, equilibrium: 7 },
  ],
  technique: { type: "linear", from: 0.15, to: -0.4, scanRate: 0.05 },
};

/** CPU milliseconds to solve a scene on one thread once warm, and its first peak current. */
function warm(load: string, warmUps: number, repeats: number): [milliseconds: number, peak: number] {
  const script = join(scratch, "warm.mjs");
  writeFileSync(
    script,
    `import { loadScene, parseScene, solve } from ${JSON.stringify(pathToFileURL(resolve("dist/index.js")))};
    const scene = await ${load};
    const run = async () => (await solve(scene, { device: "cpu", threads: 1 })).variable("peak_current").data[0];
    for (let i = 0; i < ${warmUps}; i++) await run();
    const start = process.cpuUsage();
    let peak;
    for (let i = 0; i < ${repeats}; i++) peak = await run();
    const { user, system } = process.cpuUsage(start);
    console.log(JSON.stringify([(user + system) / ${1000 * repeats}, peak]));`,
  );
  return JSON.parse(node([script]).output);
}

export function electrodes(): void {
  const baseline = baselineNanoseconds();
  const inNodeSteps = (milliseconds: number) => `${rounded(milliseconds / baseline)} million baseline node-steps`;
  printRow("Scalar C baseline", `${rounded(baseline)} ns a node-step`);

  console.log(`The ${sweeps} sweeps of microdisk-sweep at standard accuracy. CPU time for each.`);
  const disk = compileC("disk", ["-O2"]);
  const [scalar, scalarPeak] = medianOf(
    () => disk(scalarStride),
    ([milliseconds]) => milliseconds,
  );
  printRow("The same algorithm in scalar C", `${rounded(scalar)} ms`, inNodeSteps(scalar));
  const report = (label: string, each: number, more = "") =>
    printRow(label, `${rounded(each)} ms${more}`, `${inNodeSteps(each)}, ${rounded(scalar / each)} × scalar C`);

  const [solving, peak] = warm('loadScene("scenes/microdisk-sweep.yaml")', 1, 2);
  if (Math.abs((1e9 * peak) / scalarPeak - 1) > 1e-4)
    throw new Error(`The scalar code finds ${scalarPeak} nA, and the kernel ${peak} A.`);
  report("skindepth, solving once warm", solving / sweeps);
  for (const threads of [1, 2]) {
    const flags = ["--device", "cpu", "--threads", String(threads)];
    const { cpu, wall, megabytes } = medianOf(
      () => runScene("microdisk-sweep", {}, flags),
      (it) => it.cpu,
    );
    report(
      `The whole command with its file, ${threads} thread${threads > 1 ? "s" : ""}`,
      (1000 * cpu) / sweeps,
      `; ${rounded(wall)} s, ${rounded(megabytes)} MB in all`,
    );
  }

  const [each, found] = warm(`parseScene(${JSON.stringify(planar)})`, 200, 200);
  printRow(
    "A reversible planar voltammogram, warm",
    `${rounded(each)} ms, peak off by ${rounded(100 * Math.abs(found / planarPeak - 1))} %`,
    inNodeSteps(each),
  );
  const [implicit] = warm(`parseScene(${JSON.stringify(comproportionation)})`, 1, 3);
  printRow("A fast equilibrium at a disk, solved implicitly, warm", `${rounded(implicit)} ms`, inNodeSteps(implicit));
  const { cpu } = medianOf(
    () => runScene("microdisk-sweep", { ...comproportionation, sweep: undefined }, ["--threads", "1"]),
    (it) => it.cpu,
  );
  printRow("The same, as a whole command", `${rounded(cpu)} s`, inNodeSteps(1000 * cpu));
  const sweep = { "technique.scanRate": { from: 0.01, to: 100, count: 256, spacing: "log" } };
  const [one, two] = [1, 2].map(
    (threads) => runScene("ece-mechanism", { sweep }, ["--device", "cpu", "--threads", String(threads)]).wall,
  );
  printRow(
    "256 sweeps of ece-mechanism",
    `${rounded(one)} s, and ${rounded(two)} s on two threads`,
    `${rounded(one / two)} ×`,
  );
}
