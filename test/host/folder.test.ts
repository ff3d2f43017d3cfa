/** Locks, and the partial files of processes that live or have died. */
import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename } from "node:path";
import { afterAll, expect, test } from "vitest";
import { checkWritable } from "../../src/host/files.ts";
import { Folder } from "../../src/host/folder.ts";
import { partialBeside } from "../../src/host/replacing.ts";
import { parseScene, solve } from "../../src/index.ts";
import { scratchFolder } from "../support/scenes.ts";

const file = scratchFolder();
const here = hostname();
const bystander = spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"]);
const dead = spawnSync(process.execPath, ["-v"]).pid;
const age = (path, seconds) => utimesSync(path, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);
afterAll(() => bystander.kill());

function takes(name, text, silence = 0) {
  const folder = new Folder(file(name));
  folder.write("lock", text);
  age(file(`${name}/lock`), silence);
  const taken = folder.lock();
  folder.unlock();
  expect(existsSync(folder.path)).toBe(!taken);
  return taken;
}

test.each([
  ["this id, in a restarted container", `${process.pid} ${here} 1`, 0, true],
  ["this id, as 0.1.0 wrote it", `${process.pid} ${here}`, 0, true],
  ["a dead process", `${dead} ${here} 1`, 0, true],
  ["nothing", "", 0, true],
  ["scribbles", "\0\0 what", 0, true],
  ["process 0", `0 ${here}`, 0, true],
  ["a silent machine", "1 elsewhere 1", 90, true],
  ["a machine whose clock was a day ahead", "1 elsewhere 1", -86_400, true],
  ["a living machine", "1 elsewhere 1", 30, false],
  ["a living 0.1.0", `${bystander.pid} ${here}`, 0, false],
])("a lock that names %s", (name, text, silence, isTaken) => {
  expect(takes(name, text, silence)).toBe(isTaken);
});

test.runIf(process.platform === "linux")("an id that another program has since been given holds no lock", () => {
  expect([takes("reused", `${bystander.pid} ${here} 1`), takes("old", `${bystander.pid} ${here}`, 300)]).toEqual([
    true,
    true,
  ]);
});

test("two solves in one process exclude each other", async () => {
  const scene = await parseScene({ model: "column", accuracy: "draft", body: "moon" });
  const options = { device: "cpu", checkpoint: file("both.checkpoint") };
  const [first, second] = await Promise.allSettled([solve(scene, options), solve(scene, options)]);
  expect([first.status, second.reason.message]).toEqual(["fulfilled", expect.stringContaining("Another run")]);
  await solve(scene, options);
});

test("only the partial files of dead processes, and of this output, are removed", () => {
  mkdirSync(file("partials"));
  const own = basename(partialBeside("out.pvd"));
  const orphan = own.replace(`${process.pid}-`, `${dead}-`);
  const remote = (id) => `.out.pvd.1-1-00000000-0000000${id}.partial`;
  const kept = [own, remote(1), orphan.replace("out", "other"), ".out.pvd.notes.partial"];
  const silent = [remote(2), ".out.pvd.0123abcd.partial"];
  for (const name of [...kept, ...silent, orphan.replace("out.pvd", "out_3.vtr")])
    writeFileSync(file(`partials/${name}`), "");
  for (const name of [...silent, own]) age(file(`partials/${name}`), 3600);
  new Folder(file(`partials/${orphan}`)).write("field/0.0", "");
  checkWritable(file("partials/out.pvd"));
  expect(readdirSync(file("partials")).sort()).toEqual(kept.sort());
});
