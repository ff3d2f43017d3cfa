/** The cost of a member-million-years, and memory against the length of a run and the size of a result. */
import { baselineNanoseconds, printRow, rounded, runScene } from "./harness.ts";

/** The paper's own run: three billion steps of 100 nodes. */
const paperNodeSteps = 3e9 * 100;

export function longRuns(): void {
  const paper = (paperNodeSteps * baselineNanoseconds()) / 1e9;
  printRow("Scalar baseline, 3e9 steps of 100 nodes", `${rounded(paper)} s, by proportion`);
  const whole = runScene("europa-million-years", {}, ["--device", "cpu"]);
  printRow("europa-million-years as written", `${rounded(whole.wall)} s, ${rounded(whole.megabytes)} MB`);
  printRow(
    "A member-million-years",
    `${rounded(whole.cpu / 1000)} s of CPU`,
    `1/${rounded(paper / (whole.cpu / 1000))} of the baseline`,
  );
  for (const duration of ["0.5 Myr", "4 Myr"]) {
    const { megabytes } = runScene("europa-million-years", { sweep: {}, time: { duration, discard: "10 kyr" } }, [
      "--device",
      "cpu",
    ]);
    printRow(`One member, ${duration}`, `${rounded(megabytes)} MB`);
  }
}
