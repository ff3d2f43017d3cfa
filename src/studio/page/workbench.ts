/** The view in which a scene is edited, run and fitted. */
import { examples } from "embedded:examples";
import { messageOf } from "../../errors.ts";
import { download } from "../../host/browser/files.ts";
import type { DeviceChoice, Outcome } from "../engine/runner.ts";
import { button, coalescing, element, fill, table } from "./dom.ts";
import { Engine } from "./engine.ts";
import { linkTo } from "./link.ts";
import { Plots } from "./plots.ts";
import { ScenePane } from "./scene-pane.ts";
import { Status } from "./status.ts";

export interface Opening {
  name: string;
  title: string;
  question: string;
  text: string;
}

/** A scene runs unasked below this many updates, and follows its sliders if its last run took under these seconds. */
const small = { work: 2e10, seconds: 3 };
const maxFileBytes = 2 ** 28;
const shippedFiles = examples.flatMap((it) => it.files);

export class Workbench {
  readonly view: HTMLElement;
  private readonly engine = new Engine();
  private readonly status = new Status();
  private readonly plots = new Plots(this.engine);
  private readonly scene: ScenePane;
  private readonly heading = element("div", { className: "heading" });
  private readonly notes = element("div", { className: "notes" });
  private readonly report = element("div", { className: "report" });
  private readonly device = element(
    "select",
    {},
    new Option("Auto", "auto"),
    new Option("CPU", "cpu"),
    new Option("GPU", "gpu"),
  );
  private readonly buttons = {
    run: button("Run", () => (this.work ? this.cancel() : this.run(false)), "primary"),
    fit: button("Fit", () => this.run(true)),
    results: [
      ["NetCDF", "nc"],
      ["CSV", "csv"],
      ["PNG", "png"],
    ].map(([label, ending]) => button(label, () => this.attempt(() => this.save(ending)))),
  };
  private readonly loaded = new Set<string>();
  private name = "scene";
  private work: Promise<Outcome> | undefined;
  private lastSeconds = Infinity;

  constructor() {
    const { buttons, status, plots } = this;
    const follow = coalescing(() => this.run(false));
    this.scene = new ScenePane({
      onChecked: () => this.enableButtons(),
      onRun: () => this.run(false),
      onSlide: () =>
        this.lastSeconds < small.seconds ? follow() : this.work || status.say("The scene has changed. Press Run."),
    });
    this.engine.onEvent = (event) => ("progress" in event ? status.advance(event.progress) : plots.draw());
    this.listDevices();
    const picker = element("input", { type: "file", multiple: true, hidden: true });
    picker.onchange = () =>
      this.take(Array.from(picker.files ?? [])).finally(() => Object.assign(picker, { value: "" }));
    const scene = button("Scene", () => download(`${this.name}.yaml`, new Blob([this.scene.text])));
    const toolbar = element(
      "div",
      { className: "toolbar" },
      element("div", {}, buttons.run, buttons.fit, element("label", {}, "Device", this.device)),
      element(
        "div",
        {},
        button("Open a file", () => picker.click()),
        picker,
        button("Copy link", () => this.attempt(() => this.copyLink())),
      ),
      element(
        "div",
        { role: "group", ariaLabel: "Download" },
        element("span", {}, "Download"),
        ...buttons.results,
        scene,
      ),
    );
    const results = element(
      "section",
      { className: "results", ariaLabel: "Results" },
      status.view,
      this.notes,
      plots.selectors,
      plots.figures,
      this.report,
    );
    this.view = element(
      "div",
      { className: "workbench" },
      this.heading,
      toolbar,
      results,
      this.scene.sliders,
      this.scene.view,
    );
  }

  /** Only a scene that is `trusted`, and small, runs without a click. */
  async open({ name, title, question, text }: Opening, trusted: boolean): Promise<void> {
    [this.name, this.lastSeconds] = [name, Infinity];
    fill(this.heading, element("h1", {}, title), element("p", {}, question));
    for (const part of [this.notes, this.report]) fill(part);
    this.plots.clear();
    this.offerResults(false);
    this.status.begin("Loading");
    for (const file of shippedFiles.filter((it) => text.includes(it) && !this.loaded.has(it)))
      this.addFile(file, await (await fetch(`scenes/${file}`)).arrayBuffer());
    await this.scene.load(text);
    if (this.scene.text === text) await this.runIfSmall(trusted);
  }

  take(files: File[]): Promise<void> {
    return this.attempt(async () => {
      await this.cancel();
      const large = files.find((it) => it.size > maxFileBytes);
      if (large) throw new Error(`${large.name} is larger than the studio's limit of 256 MiB. Use the command line.`);
      this.status.begin("Reading");
      for (const file of files) this.addFile(file.name, await file.arrayBuffer());
      fill(this.notes);
      const isScene = ({ name }: File) => Number(/\.(?:ya?ml|json)$/i.test(name));
      for (const { name } of files.toSorted((a, b) => isScene(b) - isScene(a))) {
        const { text, note, inspection } = await this.scene.checker.call("adopt", name, this.scene.text);
        const { facts = [], columns = [], curves = [] } = inspection ?? {};
        const parts = [[["File", name], ...facts], columns, curves].filter((it) => it.length > 1).map(table);
        this.notes.append(
          parts.length > 0 ? element("details", {}, element("summary", {}, note), ...parts) : element("p", {}, note),
        );
        await this.scene.load(text);
      }
      await this.runIfSmall(true);
    });
  }

  async cancel(): Promise<void> {
    if (this.work) await this.engine.cancel(this.work);
  }

  private addFile(name: string, contents: ArrayBuffer): void {
    this.loaded.add(name);
    for (const engine of [this.engine, this.scene.checker]) engine.addFile(name, new Uint8Array(contents));
  }

  private async attempt(action: () => Promise<void>): Promise<void> {
    await action().catch((error) => this.status.say(messageOf(error), true));
  }

  private async listDevices(): Promise<void> {
    const found = await this.engine.call("listDevices").catch(() => []);
    for (const option of Array.from(this.device.options).slice(1)) {
      const device = found.find((it) => it.kind === option.value);
      option.disabled = !device;
      option.text = `${option.text}: ${device?.name ?? "none"}${device?.software ? " (software)" : ""}`;
    }
  }

  private enableButtons(): void {
    const { run, fit } = this.buttons;
    run.textContent = this.work ? "Cancel" : "Run";
    Object.assign(fit, { hidden: !this.scene.checked?.hasData, disabled: this.work !== undefined });
  }

  private offerResults(areThere: boolean): void {
    for (const it of this.buttons.results) it.disabled = !areThere;
  }

  private async runIfSmall(mayRun: boolean): Promise<void> {
    const { checked } = this.scene;
    if (checked && mayRun && checked.work < small.work) return this.run(false);
    this.status.say(
      !checked
        ? ""
        : checked.work < small.work
          ? "Press Run to solve it."
          : "This is a large scene. Press Run to start it.",
    );
  }

  private async run(fits: boolean): Promise<void> {
    await this.scene.settle();
    while (this.work) await this.cancel();
    if (!this.scene.checked) return this.status.say("The scene has a mistake, which is marked in its text.", true);
    this.status.begin(fits ? "Fitting" : "Solving");
    this.work = this.engine.call("run", this.scene.text, this.device.value as DeviceChoice, fits).finally(() => {
      this.work = undefined;
      this.enableButtons();
    });
    this.enableButtons();
    try {
      const outcome = await this.work;
      if (!fits) this.lastSeconds = outcome.seconds;
      await this.plots.draw();
      this.showOutcome(outcome);
    } catch (error) {
      this.lastSeconds = Infinity;
      if (!this.work) this.status.say(messageOf(error), messageOf(error) !== "Cancelled.");
    }
  }

  private showOutcome({ headline, warnings, tables, numerics, accuracy, fittedScene }: Outcome): void {
    const adopt =
      fittedScene !== undefined && button("Put these values in the scene", () => this.scene.load(fittedScene));
    const warned = warnings.map((it) => element("p", { className: "warning" }, it));
    fill(
      this.report,
      ...warned,
      element("p", { className: "accuracy" }, accuracy),
      ...tables.map(table),
      adopt,
      element("p", { className: "numerics" }, `Numerics: ${numerics}`),
    );
    this.report.classList.toggle("first", fittedScene !== undefined);
    this.offerResults(true);
    if (!this.work) this.status.say(headline);
  }

  private async save(ending: string): Promise<void> {
    const name = `${this.name}.${ending}`;
    if (ending === "png") await this.plots.download(name);
    else download(name, await this.engine.call("file", name));
  }

  private async copyLink(): Promise<void> {
    const link = await linkTo(this.scene.text);
    history.replaceState(null, "", link);
    const isCopied = await navigator.clipboard?.writeText(link).then(
      () => true,
      () => false,
    );
    const hasOwnFiles = [...this.loaded].some((it) => !shippedFiles.includes(it) && this.scene.text.includes(it));
    const reminder = hasOwnFiles ? " It does not carry your files: send those too." : "";
    this.status.say(`${isCopied ? "The link is copied." : "The link is in the address bar."}${reminder}`);
  }
}
