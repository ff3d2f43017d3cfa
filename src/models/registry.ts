/** The models, by the name that a scene gives. Each is loaded only when a scene asks for it. */

import type { Model } from "../contract/model.ts";
import { InputError } from "../errors.ts";
import { quote } from "../io/text.ts";
import type { SceneDocument } from "../scene/document.ts";
import { suggest } from "../scene/problem.ts";

export const models: Record<string, () => Promise<Model>> = {
  column: async () => (await import("./column/model.ts")).column,
  terrain: async () => (await import("./terrain/model.ts")).terrain,
  transport: async () => (await import("./transport/model.ts")).transport,
  "heat-wave": async () => (await import("./heat-wave/model.ts")).heatWave,
  exosphere: async () => (await import("./exosphere/model.ts")).exosphere,
  "ice-history": async () => (await import("./ice-history/model.ts")).iceHistory,
  "ice-pump": async () => (await import("./ice-pump/model.ts")).icePump,
  "ice-table": async () => (await import("./ice-table/model.ts")).iceTable,
  vapour: async () => (await import("./vapour/model.ts")).vapour,
  electrode: async () => (await import("./electrode/model.ts")).electrode,
  grid: async () => (await import("./grid/model.ts")).grid,
};

export async function modelOf(document: SceneDocument): Promise<[name: string, model: Model]> {
  const { model: name } = document.data;
  if (typeof name === "string" && Object.hasOwn(models, name)) return [name, await models[name]()];
  const remedy = suggest(typeof name === "string" ? name : "", Object.keys(models));
  throw new InputError(
    `${document.locate(["model"])}  model is ${name === undefined ? "missing" : quote(String(name))}. ${remedy}`,
  );
}
