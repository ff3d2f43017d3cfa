/** Runs the product and its yardsticks as separate processes, and measures each as a whole. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse, stringify } from "yaml";

export const scratch = mkdtempSync(join(tmpdir(), "skindepth-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export interface Usage {
  /** Seconds. CPU time is user and system, over all threads. */
  wall: number;
  cpu: number;
  megabytes: number;
  output: string;
}

/** Runs Node, with a hook that reports the process's own resource usage as it exits. */
export function node(args: string[], env: Record<string, string> = {}): Usage {
  const report = join(scratch, "usage.json");
  const hook = `import { existsSync, readFileSync, writeFileSync } from "node:fs"; import { isMainThread } from "node:worker_threads";
    const stat = () => existsSync("/proc/self/stat") ? readFileSync("/proc/self/stat", "utf8") : "";
    if (isMainThread) process.on("exit", () => writeFileSync(${JSON.stringify(report)}, JSON.stringify({ ...process.resourceUsage(), stat: stat() })));`;
  const started = performance.now();
  const run = spawnSync(process.execPath, ["--import", `data:text/javascript,${encodeURIComponent(hook)}`, ...args], {
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
  const wall = (performance.now() - started) / 1000;
  if (run.status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${run.stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS, stat } = JSON.parse(readFileSync(report, "utf8"));
  // Fields 16 and 17 of proc_pid_stat(5): the time of finished children, such as the C compiler, in hundredths of a second.
  const [user = 0, system = 0] = stat
    .slice(stat.lastIndexOf(")") + 2)
    .split(" ")
    .slice(13, 15)
    .map(Number);
  const cpu = (userCPUTime + systemCPUTime) / 1e6 + (user + system) / 100;
  return { wall, cpu, megabytes: (maxRSS * 1024) / 1e6, output: run.stdout };
}

export function shipped(name: string): object {
  return parse(readFileSync(`scenes/${name}.yaml`, "utf8"));
}

/** Runs a shipped scene with some top-level keys replaced, and writes its NetCDF. */
export function runScene(name: string, changes: object, flags: string[], env: Record<string, string> = {}): Usage {
  const file = join(scratch, `${name}.yaml`);
  writeFileSync(file, stringify({ ...shipped(name), ...changes }));
  return node(["dist/cli.js", "run", file, "--out", join(scratch, "result.nc"), ...flags], env);
}

/** Compiles `bench/c/NAME.c`. The function returned runs it and gives the numbers that it prints. */
export function compileC(name: string, flags: string[]): (...args: number[]) => number[] {
  const program = join(scratch, name);
  execFileSync(process.env.CC ?? "cc", [...flags, `bench/c/${name}.c`, "-o", program, "-lm"]);
  return (...args) => execFileSync(program, args.map(String), { encoding: "utf8" }).trim().split(/\s+/).map(Number);
}

/** How much more work two copies of a compiled program do at once than one does alone: all that two cores can give. */
export function twoCopiesAgainstOne(name: string, ...args: number[]): number {
  const seconds = (script: string) => {
    const started = performance.now();
    execFileSync("sh", ["-c", script, join(scratch, name), ...args.map(String)]);
    return performance.now() - started;
  };
  return medianOf(() => (2 * seconds('"$0" "$@"')) / seconds('"$0" "$@" & "$0" "$@"; wait'), Number);
}

export const vectorFlags = ["-O3", ...(process.arch === "x64" ? ["-mavx2", "-mfma"] : ["-mcpu=native"])];

/** The run with the median of `key`, out of three. */
export function medianOf<T>(run: () => T, key: (result: T) => number): T {
  return [run(), run(), run()].sort((a, b) => key(a) - key(b))[1];
}

/** CPU nanoseconds for one node-step of the scalar baseline, measured now. */
export function baselineNanoseconds(): number {
  const baseline = compileC("baseline", ["-O2"]);
  return medianOf(() => baseline(64, 400)[0], Number);
}

export function printRow(label: string, measured: string, comparison = ""): void {
  console.log(`${label.padEnd(46)} ${measured.padEnd(34)} ${comparison}`.trimEnd());
}

export function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

/** CPU nanoseconds for each of `updates` cell updates, after one call to warm up. */
export async function nanosecondsPer(updates: number, calls: number, work: () => unknown): Promise<number> {
  await work();
  const before = process.cpuUsage();
  for (let i = 0; i < calls; i++) await work();
  const { user, system } = process.cpuUsage(before);
  return (1e3 * (user + system)) / (updates * calls);
}
