/** Writes a result as NetCDF-4, which is HDF5 with a dimension scale for each dimension. */
import type { Dataset, File } from "h5wasm";
import type { Steps } from "../host/files.ts";
import { writeHdf5 } from "../host/hdf5.ts";
import type { Coordinate, Result } from "../result/result.ts";
import { product, Slabs } from "../result/slabs.ts";
import { conventions, describing, describingAxis, gridMappingOf, mappingName } from "./cf.ts";
import type { Attributes } from "./crs/grid-mapping.ts";

/** Larger variables are written in slabs, so that the library never holds a second copy of one. */
const slabValues = 2 ** 21;

function annotate(dataset: Dataset, attributes: Attributes): Dataset {
  for (const [name, it] of Object.entries(attributes))
    if (it) dataset.create_attribute(name, typeof it === "string" ? it : Float64Array.from(it));
  return dataset;
}

function* createVariable(file: File, result: Result, name: string): Generator<unknown, Dataset> {
  const { shape } = result.variable(name);
  const slabs = new Slabs(shape, slabValues);
  const data = result.values(name, 0, product(slabs.box));
  if (slabs.count === 1) return file.create_dataset({ name, data, shape, track_order: true });
  const { box } = slabs;
  const dataset = file.create_dataset({ name, data, shape: box, maxshape: shape, chunks: box, track_order: true });
  dataset.resize(shape);
  for (const { start, length, position } of slabs) {
    const ranges = position.map((it, i): [number, number] => [it * box[i], Math.min((it + 1) * box[i], shape[i])]);
    if (start > 0) yield dataset.write_slice(ranges, result.values(name, start, length));
  }
  return dataset;
}

function* fill(file: File, result: Result): Steps {
  const create = (name: string, { values }: Coordinate) =>
    file.create_dataset({ name, data: values, shape: [values.length], track_order: true });
  for (const [name, coordinate] of Object.entries(result.dimensions))
    annotate(create(name, coordinate), describingAxis(name, coordinate, result.attributes)).make_scale(name);
  for (const [name, coordinate] of Object.entries(result.memberCoordinates))
    annotate(create(name, coordinate), describing(name, coordinate)).attach_scale(0, "/member");
  const mapping = gridMappingOf(result.attributes);
  if (mapping)
    annotate(file.create_dataset({ name: mappingName, data: Int32Array.of(0), shape: [], track_order: true }), mapping);
  const auxiliary = Object.keys(result.memberCoordinates).join(" ");
  for (const [name, variable] of Object.entries(result.variables)) {
    const dataset = annotate(yield* createVariable(file, result, name), describing(name, variable));
    yield;
    const none = result.values(name, 0, 1);
    if (none instanceof Float32Array || none instanceof Float64Array)
      dataset.create_attribute(
        "_FillValue",
        none.map(() => Number.NaN),
      );
    if (mapping && variable.dimensions.includes("x")) dataset.create_attribute("grid_mapping", mappingName);
    if (variable.flags) {
      dataset.create_attribute("flag_values", Uint8Array.from(variable.flags.keys()));
      dataset.create_attribute("flag_meanings", variable.flags.join(" "));
    }
    if (auxiliary) dataset.create_attribute("coordinates", auxiliary);
    for (const [axis, dimension] of variable.dimensions.entries()) dataset.attach_scale(axis, `/${dimension}`);
  }
  for (const [name, text] of Object.entries({ ...conventions, ...result.record() })) file.create_attribute(name, text);
}

export function writeNetcdf(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  function* write(open: () => File): Steps {
    const file = open();
    try {
      yield* fill(file, result);
      file.flush();
    } catch (error) {
      throw new Error(/error message = '([^']+)'/.exec(String(error))?.[1] ?? String(error).split("\n")[0], {
        cause: error,
      });
    } finally {
      if (file.file_id >= 0) file.close();
    }
  }
  return writeHdf5(path, write, signal);
}
