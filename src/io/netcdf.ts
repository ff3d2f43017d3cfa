/** Writes a result as NetCDF-4, which is HDF5 with a dimension scale for each dimension. */
import h5wasm, { type Dataset, type File } from "h5wasm/node";
import { replaceFile } from "../host/files.ts";
import { type Coordinate, product, type Result, type Variable } from "../result/result.ts";

/** Larger variables are written in slabs, so that the library never holds a second copy of one. */
const slabValues = 2 ** 21;

function annotate(dataset: Dataset, { units, description }: Coordinate | Variable): Dataset {
  dataset.create_attribute("units", units);
  dataset.create_attribute("long_name", description);
  return dataset;
}

function createInSlabs(file: File, name: string, { shape, data }: Variable): Dataset {
  // A slab is part of one axis, and all of the axes after it.
  const axis = shape.findIndex((_, i) => product(shape.slice(i + 1)) <= slabValues);
  const stride = product(shape.slice(axis + 1));
  const length = Math.ceil(shape[axis] / Math.ceil((shape[axis] * stride) / slabValues));
  const chunks = shape.map((full, i) => (i < axis ? 1 : i === axis ? length : full));
  const dataset = file.create_dataset({
    name,
    data: data.subarray(0, product(chunks)),
    shape: chunks,
    maxshape: shape,
    chunks,
    track_order: true,
  });
  dataset.resize(shape);
  for (let start = product(chunks); start < data.length; ) {
    const corner = shape.map((full, i) => Math.floor(start / product(shape.slice(i + 1))) % full);
    const ranges = corner.map((first, i): [number, number] => [first, Math.min(first + chunks[i], shape[i])]);
    const count = product(ranges.map(([first, end]) => end - first));
    dataset.write_slice(ranges, data.subarray(start, start + count));
    start += count;
  }
  return dataset;
}

function fill(file: File, result: Result): void {
  const create = (name: string, { values }: Coordinate) =>
    file.create_dataset({ name, data: values, shape: [values.length], track_order: true });
  for (const [name, coordinate] of Object.entries(result.dimensions))
    annotate(create(name, coordinate), coordinate).make_scale(name);
  for (const [name, coordinate] of Object.entries(result.memberCoordinates))
    annotate(create(name, coordinate), coordinate).attach_scale(0, "/member");
  const auxiliary = Object.keys(result.memberCoordinates).join(" ");
  for (const [name, variable] of Object.entries(result.variables)) {
    const { data, shape, dimensions } = variable;
    const dataset =
      data.length > slabValues
        ? createInSlabs(file, name, variable)
        : file.create_dataset({ name, data, shape, track_order: true });
    annotate(dataset, variable);
    if (auxiliary) dataset.create_attribute("coordinates", auxiliary);
    for (const [axis, dimension] of dimensions.entries()) dataset.attach_scale(axis, `/${dimension}`);
  }
  const notes = {
    warnings: result.warnings.join("\n"),
    failures: result.failures
      .slice(0, 1000)
      .map((it) => `${it.label}: ${it.reason}`)
      .join("\n"),
  };
  for (const [name, text] of Object.entries({ ...result.attributes, ...notes }))
    if (text) file.create_attribute(name, text);
}

export async function writeNetcdf(result: Result, path: string): Promise<void> {
  const library = await h5wasm.ready;
  // By default HDF5 prints its errors and carries on, which would pass a full disk for success.
  library.activate_throwing_error_handler();
  await replaceFile(path, async (temporary) => {
    const file = new h5wasm.File(temporary, "w", { track_order: true });
    try {
      fill(file, result);
      file.flush();
    } catch (error) {
      throw new Error(/error message = '([^']+)'/.exec(String(error))?.[1] ?? String(error).split("\n")[0], {
        cause: error,
      });
    } finally {
      if (file.file_id >= 0) file.close();
    }
  });
}
