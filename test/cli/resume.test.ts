/** Runs are killed, starved and damaged, and must end with the bits of an undisturbed run. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test } from "vitest";
import { stringify } from "yaml";
import { cli, skindepth, skindepthOnFullDisk } from "../support/command.ts";
import { seeded } from "../support/numbers.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { until } from "../support/slurm.ts";

const file = scratchFolder();
// Four grids make four batches, so that some are finished and some are running at any time.
const sweep = { "numerics.nodes": [30, 31, 32, 33], "site.latitude": { from: 0, to: 80, count: 20 } };
const data = shipped("moon-slopes", { time: { days: 1000 }, numerics: { stepsPerDay: 96 }, sweep });
const scene = file("scene.yaml", stringify(data));
const flags = ["--device", "cpu", "--checkpoint-every", "0", "--quiet"];
const run = (out, ...more) => skindepth("run", scene, "--out", out, ...flags, ...more);
let undisturbed = "";

/** Starts a run, and signals it a while after it has saved a batch. */
async function interrupted(out, signal, delay, ...more) {
  const child = spawn(process.execPath, [cli, "run", scene, "--out", out, ...flags, "--resume", ...more], {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const stderr = child.stderr.toArray();
  const ended = once(child, "close");
  const manifest = () =>
    existsSync(`${out}.checkpoint/manifest`) ? readFileSync(`${out}.checkpoint/manifest`).length : 0;
  const holdsLock = () =>
    existsSync(`${out}.checkpoint/lock`) && readFileSync(`${out}.checkpoint/lock`, "utf8").startsWith(`${child.pid} `);
  await until(() => child.exitCode !== null || (holdsLock() && manifest() > 0), "a checkpoint");
  await sleep(delay);
  child.kill(signal);
  const [status] = await ended;
  return { status, stderr: (await stderr).join("") };
}

beforeAll(async () => {
  expect(run(file("plain.csv")).status).toBe(0);
  undisturbed = readFileSync(file("plain.csv"), "utf8");
  expect(await interrupted(file("stopped.csv"), "SIGINT", 0)).toEqual({
    status: 130,
    stderr: expect.stringContaining("add --resume"),
  });
}, 200_000);

function copyOfStopped(name) {
  cpSync(file("stopped.csv.checkpoint"), file(`${name}.checkpoint`), { recursive: true });
  return file(name);
}

test("kills at seeded moments, on changing numbers of threads, leave no mark", async () => {
  const random = seeded(2024);
  const out = file("killed.csv");
  let kills = 0;
  for (let round = 0; round < 6 && !existsSync(out); round++) {
    const { status } = await interrupted(
      out,
      "SIGKILL",
      1200 * random() * Math.min(round, 1),
      "--threads",
      String(1 + (round % 3)),
    );
    kills += Number(status === null);
  }
  expect([kills > 1, run(out, "--resume").status]).toEqual([true, 0]);
  expect(readFileSync(out, "utf8")).toBe(undisturbed);
  expect(existsSync(`${out}.checkpoint`)).toBe(false);
});

test("a full disk stops the run, and it resumes once there is room", () => {
  const out = copyOfStopped("full.csv");
  const { status, stderr } = skindepthOnFullDisk(8, "run", scene, "--out", out, ...flags, "--resume");
  expect([status, stderr]).toEqual([1, expect.stringMatching(/could not be written.*add --resume/)]);
  expect(run(out, "--resume").status).toBe(0);
  expect(readFileSync(out, "utf8")).toBe(undisturbed);
});

test.each(["manifest", "batch-"])("a damaged %s is recognised and left out", (prefix) => {
  const out = copyOfStopped(`${prefix}.csv`);
  const victim = `${out}.checkpoint/${readdirSync(`${out}.checkpoint`).find((it) => it.startsWith(prefix))}`;
  const bytes = readFileSync(victim);
  bytes[bytes.length >> 1] ^= 4;
  writeFileSync(victim, bytes);
  expect(run(out, "--resume")).toMatchObject({ status: 0, stderr: expect.stringContaining("is damaged") });
  expect(readFileSync(out, "utf8")).toBe(undisturbed);
});

test("the checkpoint of another scene or precision is refused, and kept", () => {
  const out = copyOfStopped("other.csv");
  const other = file("other.yaml", stringify({ ...data, surface: { ...data.surface, albedo: 0.13 } }));
  for (const args of [[other], [scene, "--precision", "f64"]]) {
    expect(skindepth("run", ...args, "--out", out, "--resume")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("another scene"),
    });
  }
  expect(readdirSync(`${out}.checkpoint`)).toEqual(readdirSync(file("stopped.csv.checkpoint")));
});

test("two runs cannot share an output", () => {
  const out = copyOfStopped("busy.csv");
  writeFileSync(`${out}.checkpoint/lock`, "1 another-node");
  expect(run(out, "--resume")).toMatchObject({ status: 2, stderr: expect.stringContaining("Another run is using") });
});

test("a run that was started without --resume can be stopped, and the earlier work is still there", async () => {
  const out = copyOfStopped("forgetful.csv");
  const manifest = readFileSync(`${out}.checkpoint/manifest`);
  const child = spawn(process.execPath, [cli, "run", scene, "--out", out, ...flags]);
  expect(String((await once(child.stderr, "data"))[0])).toMatch(/stop now and add --resume/);
  child.kill("SIGINT");
  expect((await once(child, "close"))[0]).toBe(130);
  expect(readFileSync(`${out}.checkpoint/manifest`)).toEqual(manifest);
});

test.each(["map.tif", "field.vtr"])("%s, which cannot hold a column, is refused before the run", (name) => {
  expect(skindepth("run", scene, "--out", file(name))).toMatchObject({ status: 2, stdout: "" });
});
