/** Progress on standard error: a bar in a terminal, and an occasional line in a log. */
import { describeProgress } from "../result/summary.ts";

const barWidth = 30;

export class ProgressLine {
  private readonly started = performance.now();
  private readonly terminal: boolean;
  private nextAt: number;
  /** A resumed run starts part of the way along. */
  private first: number | undefined;

  constructor(visible: boolean) {
    this.terminal = visible && process.stderr.isTTY;
    this.nextAt = visible ? 0.3 : Infinity;
  }

  show(fraction: number): void {
    const elapsed = (performance.now() - this.started) / 1000;
    this.first ??= fraction;
    if (elapsed < this.nextAt || fraction >= 1) return;
    this.nextAt = this.terminal ? elapsed + 0.1 : Math.min(2 * elapsed + 1, elapsed + 60);
    const text = describeProgress(fraction, fraction - this.first, elapsed);
    const bar = "█".repeat(Math.floor(fraction * barWidth)).padEnd(barWidth, "░");
    process.stderr.write(this.terminal ? `\r${bar} ${text}\x1b[K` : `${text}\n`);
  }

  clear(): void {
    if (this.terminal) process.stderr.write("\r\x1b[K");
  }
}
