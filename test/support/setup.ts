import { execFileSync } from "node:child_process";

/** Worker threads and the command-line tests run from the build, so it must be fresh. */
export default function setup() {
  execFileSync(process.execPath, ["--import", "tsx", "scripts/build.ts"], { stdio: "inherit" });
}
