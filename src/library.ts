/** The library's entry points, which join scenes, models, devices and writers. */
import { stringify } from "yaml";
import type { RealArray } from "./device/device.ts";
import { type DeviceOptions, withDevice } from "./device/open.ts";
import { InputError } from "./errors.ts";
import { checkWritable, readInput } from "./host/files.ts";
import { writerFor } from "./io/formats.ts";
import { decodeText, normaliseText } from "./io/text.ts";
import { checkScene, models } from "./models/registry.ts";
import { solveSystems, type TridiagonalMethod, type TridiagonalSystems } from "./numerics/tridiagonal.ts";
import type { Result } from "./result/result.ts";
import type { SolveOptions } from "./run/options.ts";
import { CheckedScene } from "./run/scene.ts";
import { solveScene } from "./run/solve.ts";
import { maxSceneBytes, readDocument } from "./scene/document.ts";

/** A scene that has been read and checked. */
export interface Scene {
  readonly modelName: string;
  /** The scene as it was written. */
  readonly text: string;
}

/** Reads a YAML or JSON scene. A mistake in it throws an InputError that names the file, the line and the key. */
export async function loadScene(path: string): Promise<Scene> {
  return parseScene(decodeText(readInput(path, maxSceneBytes), path), path);
}

/** A scene from its text or from plain data. `path` names it in messages, and the files it names are found beside it. */
export async function parseScene(source: string | object, path = "scene"): Promise<Scene> {
  const text =
    typeof source === "string"
      ? normaliseText(source)
      : stringify(source, { lineWidth: 0, aliasDuplicateObjects: true });
  return checkScene(readDocument(text, path));
}

export async function solve(scene: Scene, options: SolveOptions = {}): Promise<Result> {
  if (!(scene instanceof CheckedScene))
    throw new InputError("solve takes a scene from loadScene or parseScene. Await one of those first.");
  return solveScene(scene, options);
}

/** Writes NetCDF-4 (.nc), Zarr (.zarr), GeoTIFF (.tif), tidy CSV (.csv) or the model's plot (.png, .svg). An existing file is replaced whole or not at all. */
export async function save(result: Result, path: string): Promise<void> {
  const load = writerFor(path);
  checkWritable(path);
  const write = await load();
  await write(result, path, async () => (await models[result.attributes.model]()).panels(result));
}

/** Solves many tridiagonal systems of one length. Without `method`, their shape and the device choose it. */
export function solveTridiagonal(
  systems: TridiagonalSystems,
  options: DeviceOptions & { method?: TridiagonalMethod } = {},
): Promise<RealArray> {
  return withDevice(options, (device) => solveSystems(device, systems, options.method));
}
