import { spawnSync } from "node:child_process";
import { resolve } from "node:path";

export const cli = resolve("dist/cli.js");

/** Runs the built command, and gives its status, stdout and stderr. */
export function skindepth(...args) {
  return spawnSync(process.execPath, [cli, ...args], { encoding: "utf8" });
}

/** The same where no file may grow past some kilobytes, which fails a write as a full disk does. */
export function skindepthOnFullDisk(kilobytes, ...args) {
  const script = `trap '' XFSZ; ulimit -f ${kilobytes}; exec "$@"`;
  return spawnSync("bash", ["-c", script, "bash", process.execPath, cli, ...args], { encoding: "utf8" });
}
