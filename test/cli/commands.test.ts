import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { skindepth, skindepthOnFullDisk } from "../support/command.ts";
import { scratchFolder, shipped } from "../support/scenes.ts";

const file = scratchFolder();
const bilayer = "scenes/europa-bilayer.yaml";

test("init copies moon-slopes, check sizes it, and run solves it as written", () => {
  const scene = file("moon.yaml");
  expect(skindepth("init", "moon-slopes", scene).status).toBe(0);
  expect(readFileSync(scene)).toEqual(readFileSync("scenes/moon-slopes.yaml"));
  expect(skindepth("init", "moon-slopes", scene)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("already exists"),
  });
  expect(skindepth("check", scene).stdout).toMatch(
    /4,096 members.*\n.*nodes \d+.*\n.*node-steps\n.*roughly .* s on .*\n.*1.05 MB for the result/,
  );

  const { status, stdout, stderr } = skindepth(
    "run",
    scene,
    "--device",
    "cpu",
    "--out",
    file("moon.nc"),
    "--plot",
    file("moon.png"),
  );
  expect(stderr).toMatch(/^(\d+% done.*\n)+$/);
  expect(stdout).toMatch(
    /Solved 4,096 column members .* in f32[\s\S]*surface_temperature\(hour_angle\) +24\.0\d* to 385\.6\d* K/,
  );
  expect([status, statSync(file("moon.nc")).size > 1e6, statSync(file("moon.png")).size > 1e4]).toEqual([
    0,
    true,
    true,
  ]);
});

test("devices lists the CPU", () => {
  expect(skindepth("devices").stdout).toMatch(/cpu +WebAssembly SIMD( and native AVX[-\d]+)?, \d+ threads? +f32, f64/);
});

test.each([
  [["run", file("wrong.yaml", "model: column\nsurfce: {}\n")], /wrong.yaml:2:1 {2}surfce .* Did you mean surface/],
  [["check", file("absent.yaml")], /cannot be read: there is no such file/],
  [["run", bilayer, "--out", file("a.xyz")], /no known ending/],
  [["run", bilayer, "--plot", file("a.nc")], /\.png, \.svg/],
  [["run", bilayer, "--out", file("nowhere/a.nc")], /cannot be written/],
  [["run", bilayer, "--threads", "0"], /thread count is 0/],
  [["run", bilayer, "--device", "gpu", "--precision", "f64"], /WebGPU has no f64/],
  [["run", bilayer, "--devise", "cpu"], /Did you mean --device/],
  [["init", "moon-slope"], /Did you mean moon-slopes/],
])("wrong input %# exits with 2 and no trace", (args, message) => {
  const { status, stderr } = skindepth(...args);
  expect(stderr).toMatch(message);
  expect([status, /^\s+at /m.test(stderr)]).toEqual([2, false]);
});

test("an output may not replace an input", () => {
  const table = file("sites.csv", "site.latitude\n10\n");
  const scene = file("sites.yaml", stringify(shipped("europa-bilayer", { members: { file: "sites.csv" } })));
  expect(skindepth("run", scene, "--out", table)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("is an input"),
  });
});

test("a failed member makes the status 1, after the result is written", () => {
  const scene = file("slow.yaml", stringify(shipped("moon-regolith", { numerics: { maxCycles: 1, stepsPerDay: 48 } })));
  const { status, stderr } = skindepth("run", scene, "--out", file("slow.csv"));
  expect(stderr).toMatch(/3 of 3 members failed.*\n +member 0: no periodic state/);
  expect([status, statSync(file("slow.csv")).isFile()]).toEqual([1, true]);
});

test.each(["nc", "csv", "svg"])("a write of .%s that fails leaves the earlier file as it was", (ending) => {
  const out = file(`kept.${ending}`, "earlier");
  const { status, stderr } = skindepthOnFullDisk(4, "run", bilayer, "--out", out);
  expect(stderr).toMatch(/could not be written: .*unchanged/);
  expect([status, readFileSync(out, "utf8"), /^\s+at /m.test(stderr)]).toEqual([1, "earlier", false]);
  expect(readdirSync(file(".")).filter((it) => it.endsWith(".partial"))).toEqual([]);
});

test("a dry run of submit leaves no store behind", () => {
  const { status, stdout } = skindepth("submit", "scenes/europa-bilayer.yaml", "--out", file("dry.zarr"), "--dry-run");
  expect([status, stdout.startsWith("sbatch"), existsSync(file("dry.zarr"))]).toEqual([0, true, false]);
});
