/** The resolutions that a member passes through: from the scene's own numbers, its features and its scheme's stability. */
import { type Accuracy, relativeTolerances } from "../../scene/fields.ts";
import { SceneProblem, show } from "../../scene/problem.ts";
import { type Detail, type Features, narrowest } from "./features.ts";
import { maxCells, maxSteps, type ResolutionConfig } from "./keys.ts";
import { type Pacing, Schedule } from "./schedule.ts";

export interface Resolution {
  cells: number;
  step: number;
}

/** What a model knows of one member and its scheme. */
export interface Needs {
  scheme: string;
  length: number;
  duration: number;
  times: number[];
  features: Features;
  /** Whether a point stands for the cell round it, and so receives the mean of what is too narrow for the grid. */
  finiteVolumes: boolean;
  /** Whether steps are all equal, land on outputs, or also land on jumps when the scene gives their length. */
  pace: "even" | "even if smooth" | "free" | "eased";
  /** The longest step worth trying, for a spacing. */
  longestStep(spacing: number): number;
  /** The step falls by this when the cells double. */
  stepRatio: number;
  isStable(spacing: number, step: number): boolean;
  /** The work of one run, in updates of the simplest scheme. */
  work(resolution: Resolution): number;
  /** The most that the error falls by when the cells double. */
  gain: number;
  /** Said where refinement stops short of the accuracy. */
  advice?: string;
}

/** No member is refined to more work than this. */
const budgets: Record<Accuracy, number> = { draft: 5e7, standard: 4e8, fine: 2e9 };
const firstCells = { least: 50, most: 25_600 };
const firstSteps = { least: 50, most: 2 ** 17 };
const pointsPerFeature = 4;
/** What is integrated need not be resolved, and at first is not if it is narrower than these shares of the whole. */
export const leftToMeans = { length: 1 / 200, duration: 1 / 1000 };
/** Steps land on no more kinks than this. Beyond it they span them, and receive their exact integral. */
const mostKinks = 4096;
const gustCourant = 0.45;
/** A chosen step stays this far within the limit of stability. */
const margin = 0.95;
/** Between the work of three runs and of four, in that of the first. */
const usualRefinement = 42;
const usualAudit = 2;
const fewestCells = 6;
const mostHalvings = 60;

export class Refinement {
  readonly needs: Needs;
  readonly tolerance: number;
  readonly choosesCells: boolean;
  readonly choosesStep: boolean;
  /** Whether the result wanted is that at twice the resolution which would otherwise do. */
  readonly doubles: boolean;
  /** Whether what the scene fixes is checked by runs at other resolutions. */
  readonly isAudited: boolean;
  readonly first: Resolution;
  readonly pacing: Pacing;
  readonly warnings: string[] = [];
  private readonly budget: number;
  /** Whether brief features get steps of their own, and the factor by which that multiplies the work. */
  private readonly follows: boolean;
  private readonly crowding: number = 1;

  constructor(given: ResolutionConfig, accuracy: Accuracy, needs: Needs, doubles: boolean) {
    if (given.step && given.steps)
      throw new SceneProblem("numerics.steps", "is given beside numerics.step. Keep one of the two.");
    const step = given.steps ? needs.duration / given.steps : given.step;
    this.needs = needs;
    this.tolerance = relativeTolerances[accuracy];
    this.budget = budgets[accuracy];
    this.choosesCells = given.cells === undefined;
    this.choosesStep = step === undefined;
    this.doubles = doubles;
    this.follows = this.choosesStep && needs.pace !== "even";
    const cells = given.cells ?? this.firstCells();
    this.first = { cells, step: step ?? this.firstStep(cells) };
    if (step) this.checkStep(given.steps ? "numerics.steps" : "numerics.step", given.allowUnstable);
    this.pacing = this.pacingFor(this.first);
    if (this.pacing !== "even" && this.pacing.windows)
      this.crowding =
        (new Schedule([needs.duration], this.first.step, this.pacing).steps * this.first.step) / needs.duration;
    this.isAudited = given.check && this.warnings.length === 0;
  }

  /** For the record. Where a member's resolution is chosen, the result's `cells` and `time_step` hold it. */
  get numerics(): Record<string, string | number> {
    const chosen = "refined to the accuracy";
    return { cells: this.choosesCells ? chosen : this.first.cells, step: this.choosesStep ? chosen : this.first.step };
  }

  get expectedWork(): number {
    const work = this.work(this.first);
    if (!this.choosesCells && !this.choosesStep) return work * (this.isAudited ? usualAudit : 1);
    return Math.max(work, Math.min(work * usualRefinement, this.budget));
  }

  /** The next resolution to try, if any is left to choose and it is stable and affordable. */
  finer({ cells, step }: Resolution): Resolution | undefined {
    const { needs, choosesCells, choosesStep } = this;
    if (!choosesCells && !choosesStep) return undefined;
    const next = { cells: choosesCells ? 2 * cells : cells, step };
    if (choosesStep) next.step = this.stableStep(next.cells, step / (choosesCells ? needs.stepRatio : 2)) ?? 0;
    const possible = next.step > 0 && next.cells <= maxCells && needs.isStable(needs.length / next.cells, next.step);
    return possible && this.work(next) <= this.budget ? next : undefined;
  }

  /** A shorter step, after a run has failed. */
  safer({ cells, step }: Resolution): Resolution | undefined {
    const next = { cells, step: step / 4 };
    return this.choosesStep && this.work(next) <= this.budget ? next : undefined;
  }

  /** The same with cells and steps doubled `level` times, if that is stable and affordable. */
  scaled({ cells, step }: Resolution, level: number): Resolution | undefined {
    const { needs } = this;
    const next = { cells: Math.round(cells * 2 ** level), step: step / 2 ** level };
    if (level === 0) return next;
    next.step = this.stableStep(next.cells, next.step) ?? 0;
    const fits = next.cells >= fewestCells && next.cells <= maxCells && next.step > 0 && next.step <= needs.duration;
    return fits && (level < 0 || this.work(next) <= this.budget) ? next : undefined;
  }

  doubled({ cells, step }: Resolution): Resolution {
    return { cells: 2 * cells, step: this.stableStep(2 * cells, step / 2) ?? step / 2 };
  }

  /** Says which input a run at this resolution may have missed, if any. */
  unseen({ cells, step }: Resolution): string | undefined {
    const { features, length, finiteVolumes } = this.needs;
    const narrow = narrowest(features.inSpace.filter((it) => !(it.integrable && finiteVolumes)));
    const brief = this.follows ? undefined : narrowest(features.inTime.filter((it) => !it.integrable));
    const about = ({ key, width, from }: Detail, unit: string, axis: string) =>
      `${key} changes within ${show(Number(width.toPrecision(2)))} ${unit} near ${axis} = ${show(from)} ${unit}`;
    if (narrow && narrow.width < length / cells)
      return `${about(narrow, "m", "x")}, which ${cells} cells do not resolve. Widen that, shorten the domain, or give more numerics.cells.`;
    if (brief && brief.width < step)
      return `${about(brief, "s", "t")}, which a step of ${show(step)} s does not resolve. Shorten the run, or give a shorter numerics.step.`;
    return features.unseen;
  }

  private work(resolution: Resolution): number {
    return this.crowding * this.needs.work(resolution);
  }

  private pacingFor({ cells, step: first }: Resolution): Pacing {
    const { pace, features, length } = this.needs;
    const restarts = [0, ...features.jumps];
    if (!this.follows)
      return pace.startsWith("even")
        ? "even"
        : { restarts: pace === "eased" ? restarts : [], resolvesEarlyOutputs: false };
    const kinks = features.kinks.length <= mostKinks ? features.kinks : [];
    const windows = features.inTime
      .map(({ from, to, width, speed = 0 }) => ({
        // A pulse's tails reach beyond where it bends.
        from: Math.max(from - width, 0),
        to: to + width,
        share:
          2 **
          Math.floor(Math.log2(Math.min(width / pointsPerFeature, (gustCourant * length) / cells / speed) / first)),
      }))
      .filter((it) => it.share < 1);
    if (pace === "even if smooth" && windows.length === 0) return "even";
    return {
      restarts,
      resolvesEarlyOutputs: true,
      ...(kinks.length > 0 && { kinks }),
      ...(windows.length > 0 && { windows, first }),
    };
  }

  private firstCells(): number {
    const { length, features, finiteVolumes } = this.needs;
    const resolved = features.inSpace.filter(
      (it) => !(it.integrable && finiteVolumes) || it.width > leftToMeans.length * length,
    );
    const wanted = Math.min((pointsPerFeature * length) / (narrowest(resolved)?.width ?? Infinity), firstCells.most);
    return firstCells.least * 2 ** Math.max(Math.ceil(Math.log2(wanted / firstCells.least)), 0);
  }

  /** The mean time between outputs, halved as often as needed. Members then share steps, and even outputs fall on them. */
  private firstStep(cells: number): number {
    const { needs } = this;
    const end = needs.times[needs.times.length - 1] || needs.duration;
    const between = end / Math.max(needs.times.filter((it) => it > 0).length, 1);
    const { inTime, kinks } = needs.features;
    const resolved = inTime.filter((it) =>
      this.follows ? !it.speed && it.to - it.from > end / 8 : !it.integrable || it.width > leftToMeans.duration * end,
    );
    const wanted = Math.min(
      end / firstSteps.least,
      (narrowest(resolved)?.width ?? Infinity) / pointsPerFeature,
      // Steps that only went from kink to kink would not shorten as the run is refined.
      kinks.length <= mostKinks ? end / kinks.length : Infinity,
      needs.longestStep(needs.length / cells),
    );
    const halvings = Math.ceil(Math.log2(between / Math.max(wanted, end / firstSteps.most)));
    const step = this.stableStep(cells, between / 2 ** Math.max(halvings, 0));
    if (step && end / step <= maxSteps) return step;
    throw new SceneProblem(
      "numerics.scheme",
      `is ${needs.scheme}, which has no stable step of a useful length on ${cells} cells here. Use fewer cells, or another scheme.`,
    );
  }

  private stableStep(cells: number, longest: number): number | undefined {
    const { needs } = this;
    for (let step = longest; step > needs.duration * 2 ** -mostHalvings; step /= 2)
      if (needs.isStable(needs.length / cells, step / margin)) return step;
    return undefined;
  }

  /** The limit of stability below an unstable step, by bisection. It is 0 if no useful step is stable. */
  private limitBelow({ cells, step }: Resolution): number {
    let low = this.stableStep(cells, step) ?? 0;
    if (low < this.needs.duration / maxSteps) return 0;
    for (let high = step; high - low > 1e-6 * low; ) {
      const middle = (low + high) / 2;
      if (this.needs.isStable(this.needs.length / cells, middle)) low = middle;
      else high = middle;
    }
    return low;
  }

  private checkStep(key: string, allowUnstable: boolean): void {
    const { needs, first } = this;
    const stated = `${key === "numerics.step" ? "is" : "makes the step"} ${show(first.step)} s`;
    if (needs.duration / first.step > maxSteps * (1 + 1e-9))
      throw new SceneProblem(key, `${stated}, which takes over ${show(maxSteps)} steps. Lengthen it.`);
    if (needs.isStable(needs.length / first.cells, first.step)) return;
    const limit = this.limitBelow(first);
    const fact = `${stated}, but on ${first.cells} cells ${needs.scheme} is stable ${limit > 0 ? `only up to ${show(limit)} s` : "at no step"}.`;
    const remedy = limit > 0 ? "Shorten the step, or remove it and one will be chosen." : "Use another scheme.";
    if (!allowUnstable)
      throw new SceneProblem(key, `${fact} ${remedy} To study the instability, set numerics.allowUnstable.`);
    this.warnings.push(`${key} ${fact} The result may be meaningless.`);
  }
}
