/** A scene that has been read and checked, with the model that will run it. */
import type { SceneDocument } from "../scene/document.ts";
import { type CommonConfig, Ensemble, type Variation } from "../scene/ensemble.ts";
import { SceneProblem } from "../scene/problem.ts";
import type { Layout, Model, Plan } from "./model.ts";

/** Members that are checked before a run. Should one of the rest be wrong, it fails alone when its turn comes. */
const membersChecked = 256;

/** Up to `count` members spread over an ensemble, with its first and last. The golden ratio keeps them off any one row. */
export function spreadOver(size: number, count: number): number[] {
  if (size <= count) return Array.from({ length: size }, (_, i) => i);
  const inner = Array.from({ length: count - 1 }, (_, i) => Math.floor(((i * 0.6180339887498949) % 1) * size));
  return [...new Set([...inner, size - 1])].sort((a, b) => a - b);
}

export class CheckedScene {
  readonly modelName: string;
  readonly model: Model;
  readonly text: string;
  readonly data: SceneDocument["data"];
  readonly ensemble: Ensemble<CommonConfig>;
  readonly layout: Layout;
  /** The plans of the members that were checked. */
  readonly samples: Plan[];

  static async of(
    document: SceneDocument,
    modelName: string,
    model: Model,
    variation?: Variation,
  ): Promise<CheckedScene> {
    const ensemble = new Ensemble(document, model, variation);
    await ensemble.prepare(model);
    return new CheckedScene(document, modelName, model, ensemble);
  }

  private constructor(document: SceneDocument, modelName: string, model: Model, ensemble: Ensemble<CommonConfig>) {
    this.modelName = modelName;
    this.model = model;
    this.text = document.text;
    this.data = document.data;
    this.ensemble = ensemble;
    const checked = spreadOver(this.ensemble.size, membersChecked).map((it) => this.ensemble.unskipped(it));
    this.samples = checked.map((index) => this.plan(index));
    this.layout = model.layout(this.samples[0]);
    const odd = this.samples.findIndex((it) => shapeOf(model.layout(it)) !== shapeOf(this.layout));
    if (odd > 0) {
      const problem = new SceneProblem(
        "output",
        "has different coordinates for different members. List the outputs, or run the members as separate scenes.",
      );
      throw this.ensemble.locate(problem, checked[odd]);
    }
  }

  isSkipped(index: number): boolean {
    return this.ensemble.isSkipped(index);
  }

  plan(index: number, refinement = 1, trial?: number[]): Plan {
    try {
      return this.model.plan(this.ensemble.member(index, trial), refinement);
    } catch (error) {
      throw this.ensemble.locate(error, index);
    }
  }
}

function shapeOf({ dimensions, variables }: Layout): string {
  const axes = Object.values(dimensions).map(({ values }) => [values.length, values[0], values.at(-1)]);
  return JSON.stringify([axes, Object.keys(variables)]);
}
