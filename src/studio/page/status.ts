/** What the solver is doing: its progress, its time left and its device. */
import { describeProgress } from "../../result/summary.ts";
import type { Progress } from "../../run/options.ts";
import { element } from "./dom.ts";

export class Status {
  private readonly bar = element("progress", { ariaLabel: "Progress", hidden: true });
  private readonly words = element("p", { role: "status" });
  readonly view = element("div", { className: "status" }, this.bar, this.words);
  private started = 0;

  begin(text: string): void {
    this.started = performance.now();
    this.bar.removeAttribute("value");
    this.say(text);
    this.bar.hidden = false;
    // A screen reader would otherwise read out every percentage.
    this.words.ariaBusy = "true";
  }

  advance({ fraction, device }: Progress): void {
    this.bar.value = fraction;
    this.words.textContent = `${describeProgress(fraction, fraction, (performance.now() - this.started) / 1000)}, on ${device}`;
  }

  say(text: string, isFailure = false): void {
    this.bar.hidden = true;
    Object.assign(this.words, { textContent: text, ariaBusy: "false", className: isFailure ? "failed" : "" });
  }
}
