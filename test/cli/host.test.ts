/** The command on a machine that limits it, blocks its files, or stops it. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { cli, skindepth } from "../support/command.ts";
import { range } from "../support/numbers.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { until } from "../support/slurm.ts";

const file = scratchFolder();
const scene = (name, data) => file(`${name}.yaml`, stringify(data));
const moon = { model: "column", accuracy: "draft", body: "moon" };
const latitudes = (count) => ({ "site.latitude": { from: 0, to: 80, count } });
const columns = scene("columns", { ...moon, sweep: latitudes(64) });
const plate = (output, more) => ({
  model: "grid",
  domain: { x: [0, 1], y: [0, 1] },
  materials: { a: { diffusivity: 1e-6 } },
  regions: [{ material: "a" }],
  initialTemperature: "300 + 10*cos(pi*x)",
  time: { duration: 100 },
  numerics: { cells: [20, 20], steps: 100, check: false },
  output,
  ...more,
});
const partials = () => readdirSync(dirname(columns)).filter((it) => it.endsWith(".partial"));

/** Node's arguments for the command, after a script that may replace functions of `fs`. */
function patched(name, script, ...args) {
  const whole = `const fs = require("node:fs");\n${script}\nrequire("node:module").syncBuiltinESMExports();`;
  return ["-r", file(`${name}.cjs`, whole), cli, ...args];
}
const node = (args) => spawnSync(process.execPath, args, { encoding: "utf8" });

describe.runIf(process.platform === "linux")("under a limit on address space", () => {
  const limited = (...args) =>
    spawnSync("bash", ["-c", 'ulimit -v 3000000; exec "$@"', "bash", process.execPath, ...args], { encoding: "utf8" });

  test.each([
    ["columns", columns],
    [
      "electrodes",
      scene(
        "electrodes",
        shipped("ece-mechanism", { sweep: { "technique.scanRate": { from: 0.1, to: 1, count: 24 } } }),
      ),
    ],
  ])("%s run on many threads, to the same bits, with NetCDF and a plot", (name, path) => {
    const [free, bound] = [file(`${name}-free.csv`), file(`${name}.csv`)];
    const outputs = ["--out", bound, "--out", file(`${name}.nc`), "--plot", file(`${name}.png`)];
    expect(limited(cli, "run", path, "--device", "cpu", "--threads", "64", ...outputs).status).toBe(0);
    skindepth("run", path, "--device", "cpu", "--out", free);
    expect(readFileSync(bound, "utf8")).toBe(readFileSync(free, "utf8"));
  });

  test("the library names the limit and the flag", () => {
    const script = `(await import("${pathToFileURL(resolve("dist/index.js"))}")).openDevice({ device: "cpu" })`;
    expect(limited("--input-type=module", "-e", script).stderr).toMatch(/RunError.*3\.1 GB.*ulimit -v.*trap-handler/);
  });
});

test.each([
  [
    "thread",
    'require("node:worker_threads").Worker = class { constructor() { throw Object.assign(new Error("EAGAIN"), { code: "ERR_WORKER_INIT_FAILED" }); } };',
    /fewer --threads/,
  ],
  [
    "memory",
    "const { grow } = WebAssembly.Memory.prototype; WebAssembly.Memory.prototype.grow = function () { grow.call(this, 1e5); };",
    /out of memory/,
  ],
])("a %s that cannot be had is no fault of the program", (name, script, message) => {
  const many = scene("many", { ...moon, sweep: latitudes(2048) });
  const { status, stderr } = node(patched(name, script, "run", many, "--device", "cpu", "--threads", "2"));
  expect([status, stderr.includes("fault of its own"), stderr]).toEqual([1, false, expect.stringMatching(message)]);
});

test("every move and removal outlasts a scanner that holds the file", () => {
  const script = `for (const name of ["renameSync", "rmSync", "rmdirSync"]) {
    const real = fs[name];
    const calls = {};
    fs[name] = (...args) => {
      const code = ["EPERM", "EBUSY"][(calls[args[0]] = (calls[args[0]] ?? -1) + 1) % 3];
      if (code) throw Object.assign(new Error("held"), { code });
      return real(...args);
    };
  }`;
  const outputs = ["--out", file("held.csv"), "--out", file("held.zarr")];
  for (const _ of range(2))
    expect(node(patched("held", script, "run", columns, "--checkpoint-every", "0", "-q", ...outputs))).toMatchObject({
      status: 0,
    });
  expect([existsSync(file("held.csv.checkpoint")), partials()]).toEqual([false, []]);
});

describe.skipIf(process.platform === "win32")("while a file is written", () => {
  const frames = scene("frames", plate({ interval: 4, cells: [600, 600] }));
  const slowDisk = `for (const name of ["writeSync", "writeFileSync"]) {
    const real = fs[name];
    fs[name] = (...args) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30), real(...args));
  }`;
  async function stopped(signal, ...args) {
    const child = spawn(process.execPath, patched("slow", slowDisk, ...args), { stdio: "ignore" });
    const ended = once(child, "close");
    await until(() => child.exitCode !== null || partials().length > 0, "a partial file");
    child.kill(signal);
    return (await ended)[0];
  }

  test.each([
    ["csv", "SIGINT", 130],
    ["nc", "SIGTERM", 143],
    ["zarr", "SIGINT", 130],
    ["vtr", "SIGTERM", 143],
    ["pvd", "SIGINT", 130],
  ])("a run to .%s stops on %s, and leaves only its checkpoint", async (ending, signal, status) => {
    expect(await stopped(signal, "run", frames, "--out", file(`${ending}.${ending}`))).toBe(status);
    const left = readdirSync(dirname(frames)).filter((it) => new RegExp(`^\\.?${ending}[._]`).test(it));
    expect(left).toEqual([`${ending}.${ending}.checkpoint`]);
    expect(readdirSync(file(left[0]))).toContain("manifest");
  });

  test("merge stops too", async () => {
    expect(skindepth("run", frames, "--out", file("shared.zarr"), "--shard", "0/1").status).toBe(0);
    expect(await stopped("SIGINT", "merge", file("shared.zarr"), "--out", file("merged.csv"))).toBe(130);
    expect([existsSync(file("merged.csv")), partials()]).toEqual([false, []]);
  });

  test("what a killed run left is removed by the next", async () => {
    await stopped("SIGKILL", "run", frames, "--out", file("killed.zarr"));
    expect(partials().length).toBe(1);
    expect([skindepth("run", columns, "--out", file("killed.zarr")).status, partials()]).toEqual([0, []]);
  });
});

describe("a result that cannot fit is refused by run and by check", () => {
  test.each([
    ["output.cells", plate({ cells: [1e5, 1e5] }), "big.zarr"],
    ["output.interval", plate({ cells: [100, 100], interval: 2e-4 }, { numerics: {} }), undefined],
    [
      "sweep",
      {
        ...moon,
        output: { samplesPerDay: 1000 },
        sweep: { ...latitudes(5000), "site.slope": { from: 0, to: 9, count: 5000 } },
      },
      undefined,
    ],
    [
      "million fields",
      plate(
        { interval: 0.001, cells: [2, 2] },
        { numerics: {}, sweep: { "materials.a.diffusivity": range(20, (i) => 1e-6 * (i + 1)) } },
      ),
      "big.vtr",
    ],
  ])("naming %s", (key, data, out) => {
    const args = [scene("big", data), ...(out ? ["--out", file(out)] : [])];
    for (const command of out ? ["run", "check"] : ["run"])
      expect(skindepth(command, ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(key) });
  });

  test("naming the room that it needs", () => {
    // 101 fields of a million f32 take 404 MB, in the checkpoint and again in the file.
    const args = [
      scene("roomy", plate({ interval: 1, cells: [1000, 1000] })),
      "--out",
      file("roomy.zarr"),
      "--precision",
      "f32",
    ];
    const disk = "fs.statfsSync = () => ({ blocks: 1e6, bavail: 5e5, bsize: 1000 });";
    for (const command of [["run"], ["check"], ["run", "--shard", "0/1"]])
      expect(node(patched("disk", disk, ...command, ...args))).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/needs 808 MB, and the disk has 500 MB/),
      });
  });
});
