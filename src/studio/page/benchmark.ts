/** The view that times this browser's GPU against its CPU. */
import { messageOf } from "../../errors.ts";
import type { Measurements } from "../engine/benchmark.ts";
import { button, element, fill, table } from "./dom.ts";
import { Engine } from "./engine.ts";
import { Status } from "./status.ts";

function markdownOf({ about, rows: [heading, ...rows] }: Measurements): string {
  const lines = [heading, heading.map(() => "---"), ...rows].map((it) => `| ${it.join(" | ")} |`);
  return [...about.map((it) => `- ${it}`), "", ...lines].join("\n");
}

let view: HTMLElement | undefined;

export function benchmarkView(): HTMLElement {
  if (view) return view;
  const [engine, status, results] = [new Engine(), new Status(), element("div")];
  let work: Promise<Measurements> | undefined;
  engine.onEvent = (event) => "note" in event && status.begin(event.note);
  const start = button("Measure", () => (work ? engine.cancel(work) : measure()), "primary");

  async function measure(): Promise<void> {
    start.textContent = "Cancel";
    status.begin("Starting");
    work = engine.call("benchmark");
    try {
      const found = await work;
      const text = element("textarea", {
        readOnly: true,
        rows: 11,
        value: markdownOf(found),
        ariaLabel: "The table as Markdown",
      });
      const copy = () =>
        navigator.clipboard?.writeText(text.value).then(
          () => status.say("Copied."),
          () => text.select(),
        );
      fill(results, table(found.rows), text, button("Copy", copy));
      status.say(found.about.slice(1, 3).join(". "));
    } catch (error) {
      status.say(messageOf(error), true);
    }
    [work, start.textContent] = [undefined, "Measure"];
  }

  const about =
    "Three jobs run on each device, and grow until they last over a second. Setting up and reading back are timed too. It takes about a minute: keep this tab in front, and the computer otherwise idle.";
  view = element(
    "div",
    { className: "benchmark" },
    element("h1", {}, "Your GPU against your CPU"),
    element("p", {}, about),
    start,
    status.view,
    results,
  );
  return view;
}
