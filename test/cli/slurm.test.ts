import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { stringify } from "yaml";
import { skindepth } from "../support/command.ts";
import { describeNeeding } from "../support/programs.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";
import { canRunSlurm, startSlurm, until } from "../support/slurm.ts";

const file = scratchFolder();
const queue = () => execFileSync("squeue", ["--noheader", "--array", "--format=%K %T %P %l %k"], { encoding: "utf8" });

describeNeeding("Slurm, as root", canRunSlurm, () => {
  let stop = async () => {};
  beforeAll(async () => {
    stop = await startSlurm(file("slurm"));
  });
  afterAll(() => stop());

  test("a cancelled task is missing, submitting again runs only that, and the merge equals a plain run", async () => {
    // Whatever a shell or sbatch would read into this name must stay a name.
    const name = "it's $(touch marker) 100%j";
    mkdirSync(file(name));
    const changes = {
      time: { days: 4000 },
      numerics: { nodes: 40, stepsPerDay: 96 },
      sweep: { "site.latitude": { from: 0, to: 80, count: 15 } },
    };
    const scene = file(`${name}/scene.yaml`, stringify(shipped("moon-slopes", changes)));
    const store = file(`${name}/moon.zarr`);
    const submit = (...more) =>
      skindepth("submit", scene, "--out", store, "--device", "cpu", "--threads", "1", ...more);

    const first = submit("--shards", "3", "--partition", "short", "--time", "5", "--", "--comment=a b");
    expect(first.stdout).toMatch(/Submitted job \d+: shards 0-2 of 3/);
    expect(queue()).toMatch(/^2 PENDING short 5:00 a b$/m);
    expect(submit().stdout).toContain("already in the queue");
    await until(() => existsSync(`${store}/.skindepth/shard-1-of-3/lock`), "shard 1 to start");
    execFileSync("scancel", [`${/\d+/.exec(first.stdout)[0]}_1`]);
    await until(() => queue() === "", "the other shards");

    expect(skindepth("status", store).stdout).toMatch(/has 10 of 15 members[\s\S]*Missing +shards 1 of 3/);
    expect(skindepth("merge", store, "--out", file("early.nc"))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("5 members"),
    });
    expect(submit().stdout).toMatch(/shards 1 of 3/);
    await until(() => queue() === "", "the second job");
    expect(submit().stdout).toContain("Nothing is missing");

    expect(skindepth("merge", store, "--out", file("merged.csv")).status).toBe(0);
    skindepth("run", scene, "--device", "cpu", "--out", file("plain.csv"));
    expect(readFileSync(file("merged.csv"), "utf8")).toBe(readFileSync(file("plain.csv"), "utf8"));
    expect(existsSync(`${store}/.skindepth/marker`)).toBe(false);
  });

  test("sbatch's own refusal is passed on", () => {
    const { status, stderr } = skindepth(
      "submit",
      "scenes/europa-bilayer.yaml",
      "--out",
      file("b.zarr"),
      "--partition",
      "absent",
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/sbatch refused: .*invalid partition/)]);
  });
});
