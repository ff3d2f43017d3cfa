/** A private one-node Slurm on loopback. Its daemons need root. */
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

const programs = ["munged", "slurmctld", "slurmd", "sbatch"];
// Without a configuration, sbatch fails even to give its version.
const isInstalled = (program) => spawnSync("sh", ["-c", `command -v ${program}`]).status === 0;
export const canRunSlurm = process.getuid?.() === 0 && programs.every(isInstalled);

export async function until(condition, what, seconds = 90) {
  for (const deadline = Date.now() + 1000 * seconds; !condition(); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

/** Points this process's SLURM_CONF at the new cluster. The function returned stops it. */
export async function startSlurm(folder) {
  const host = hostname().split(".")[0];
  for (const name of ["state", "spool"]) mkdirSync(`${folder}/${name}`, { recursive: true });
  chmodSync(folder, 0o755);
  writeFileSync(`${folder}/munge.key`, randomBytes(128), { mode: 0o600 });
  process.env.SLURM_CONF = `${folder}/slurm.conf`;
  const settings = {
    ClusterName: "test",
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: await freePort(),
    SlurmdPort: await freePort(),
    CommunicationParameters: "NoInAddrAny,NoCtldInAddrAny",
    SlurmUser: "root",
    AuthInfo: `socket=${folder}/munge.socket`,
    ProctrackType: "proctrack/linuxproc",
    TaskPlugin: "task/none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU",
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1",
    SlurmdParameters: "config_overrides",
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/slurmctld.pid`,
    SlurmdPidFile: `${folder}/slurmd.pid`,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=2`,
    PartitionName: "short Nodes=ALL Default=YES State=UP",
  };
  writeFileSync(
    process.env.SLURM_CONF,
    Object.entries(settings)
      .map(([key, value]) => `${key}=${value}\n`)
      .join(""),
  );

  const start = (program, ...args) => spawn(program, args, { stdio: "ignore" });
  const files = ["key", "pid", "seed"].map((it) => `--${it}-file=${folder}/munge.${it}`);
  const daemons = [start("munged", "--foreground", "--force", `--socket=${folder}/munge.socket`, ...files)];
  const stop = async () => {
    spawnSync("scancel", ["--me"]);
    for (const daemon of daemons.reverse()) if (daemon.kill()) await new Promise((done) => daemon.once("exit", done));
  };
  try {
    await until(() => spawnSync("munge", ["-n", `--socket=${folder}/munge.socket`]).status === 0, "munge", 20);
    daemons.push(start("slurmctld", "-D", "-c"), start("slurmd", "-D", "-N", host));
    await until(() => /idle/.test(spawnSync("sinfo", { encoding: "utf8" }).stdout), "the node", 40);
  } catch (error) {
    await stop();
    throw error;
  }
  return stop;
}
