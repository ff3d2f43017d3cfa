/** The studio's page. The part of the address after # chooses the view, and all but the gallery load on demand. */
import { messageOf } from "../../errors.ts";
import { element, fill } from "./dom.ts";
import { exampleNamed, gallery } from "./gallery.ts";
import { sceneIn } from "./link.ts";
import type { Workbench } from "./workbench.ts";

const main = document.querySelector("main") as HTMLElement;
let workbench: Promise<Workbench> | undefined;

function show(view: HTMLElement, title: string): void {
  document.title = title ? `${title} · skindepth` : "skindepth studio";
  if (!main.contains(view)) fill(main, view);
}

async function showWorkbench(title: string): Promise<Workbench> {
  workbench ??= import("./workbench.ts").then((it) => new it.Workbench());
  show((await workbench).view, title);
  return workbench;
}

async function route(): Promise<void> {
  const [view, argument = ""] = location.hash.slice(1).split(/=(.*)/);
  const example = view === "example" ? exampleNamed(argument) : undefined;
  await (await workbench)?.cancel();
  if (example) await (await showWorkbench(example.title)).open(example, true);
  else if (view === "scene") {
    const linked = {
      name: "scene",
      title: "A shared scene",
      question: "Read it, then press Run.",
      text: await sceneIn(argument),
    };
    await (await showWorkbench(linked.title)).open(linked, false);
  } else if (view === "own" && workbench) await showWorkbench("Your scene");
  else if (view === "benchmark") show((await import("./benchmark.ts")).benchmarkView(), "Benchmark");
  else show(gallery(), "");
}

function showFailure(error: unknown): void {
  show(element("p", { className: "failure", role: "alert" }, messageOf(error)), "");
}

async function takeFiles(files: File[]): Promise<void> {
  const isOpen = main.contains((await workbench)?.view ?? null);
  const bench = await showWorkbench("Your scene");
  if (!isOpen) {
    history.pushState(null, "", "#own");
    await bench.open({ name: "scene", title: "Your scene", question: "", text: "" }, false);
  }
  await bench.take(files);
}

addEventListener("hashchange", () => {
  scrollTo(0, 0);
  main.focus({ preventScroll: true });
  route().catch(showFailure);
});
addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
// Before the editor, which would paste a file's text.
addEventListener(
  "drop",
  (event) => {
    const files = Array.from(event.dataTransfer?.files ?? []);
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.remove("dropping");
    takeFiles(files).catch(showFailure);
  },
  { capture: true },
);
route().catch(showFailure);
