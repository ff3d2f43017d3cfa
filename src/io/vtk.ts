/** Writes fields for ParaView: a rectilinear grid (.vtr), or a collection of them in time (.pvd). */

import { bytesOf } from "../host/bytes.ts";
import { replaceFileWith } from "../host/files.ts";
import type { Result } from "../result/result.ts";
import { product } from "../result/slabs.ts";
import { escaped, layersOf } from "./layers.ts";

/** The spatial dimensions that a field may end in, fastest first. */
const frames = [["x", "y", "z"], ["x", "y"], ["r", "z"], ["x"], ["r"]];
const types: Record<string, string> = { Float32Array: "Float32", Float64Array: "Float64" };

function fieldsOf({ variables }: Result): { axes: string[]; names: string[] } {
  const endingIn = (axes: string[]) =>
    Object.keys(variables).filter(
      (it) => variables[it].dimensions.slice(-axes.length).join() === axes.toReversed().join(),
    );
  const axes = frames.find((it) => endingIn(it).length > 0) ?? [];
  return { axes, names: endingIn(axes) };
}

/** The cells' own edges if the result has them, and otherwise halfway between the centres. */
function edgesAlong({ dimensions }: Result, axis: string): Float64Array {
  const given = dimensions[`${axis}_edge`]?.values;
  if (given) return given as Float64Array;
  const centres = dimensions[axis].values as Float64Array;
  const last = centres.length - 1;
  const [before, after] =
    last > 0 ? [2 * centres[0] - centres[1], 2 * centres[last] - centres[last - 1]] : [centres[0] - 1, centres[0] + 1];
  return Float64Array.from({ length: last + 2 }, (_, i) => ((centres[i - 1] ?? before) + (centres[i] ?? after)) / 2);
}

function* block(values: ArrayBufferView): Generator<Uint8Array> {
  yield new Uint8Array(BigUint64Array.of(BigInt(values.byteLength)).buffer);
  yield bytesOf(values);
}

function* grid(result: Result, fixed: Record<string, number>): Generator<string | Uint8Array> {
  const { axes, names } = fieldsOf(result);
  const edges = [0, 1, 2].map((i) => (axes[i] ? edgesAlong(result, axes[i]) : Float64Array.of(0)));
  const layers = names.flatMap((it) => layersOf(result, it, axes, fixed));
  const cells = product(axes.map((it) => result.dimensions[it].values.length));
  const extent = edges.map((it) => `0 ${it.length - 1}`).join(" ");
  let offset = 0;
  const declare = (label: string, like: ArrayBufferView & { BYTES_PER_ELEMENT: number }, length: number) => {
    const start = offset;
    offset += 8 + length * like.BYTES_PER_ELEMENT;
    return `<DataArray type="${types[like.constructor.name]}" Name="${escaped(label)}" format="appended" offset="${start}"/>`;
  };
  // The first cell tells a variable's type without reading the rest.
  const origin = Object.fromEntries(axes.map((it) => [it, 0]));
  const arrays = layers.map(({ label, name, positions }) =>
    declare(label, result.select(name, { ...positions, ...origin }).data, cells),
  );
  yield `<?xml version="1.0"?>
<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<RectilinearGrid WholeExtent="${extent}"><Piece Extent="${extent}">
<CellData Scalars="${escaped(layers[0].label)}">${arrays.join("\n")}</CellData>
<Coordinates>${edges.map((it, i) => declare(axes[i] ?? "flat", it, it.length)).join("\n")}</Coordinates>
</Piece></RectilinearGrid>
<AppendedData encoding="raw">_`;
  for (const { name, positions } of layers) yield* block(result.select(name, positions).data);
  for (const it of edges) yield* block(it);
  yield "\n</AppendedData>\n</VTKFile>\n";
}

/** Each time and member is an array of its own. */
export async function writeVtr(result: Result, path: string): Promise<void> {
  await replaceFileWith(path, grid(result, {}));
}

/** NAME.pvd lists NAME_0.vtr, NAME_1.vtr and so on, which are written beside it, one for each time. */
export async function writePvd(result: Result, path: string): Promise<void> {
  const entries: string[] = [];
  for (const [time, value] of (result.dimensions.time?.values ?? [0]).entries()) {
    const own = `${path.slice(0, -".pvd".length)}_${time}.vtr`;
    await replaceFileWith(own, grid(result, { time }));
    entries.push(`<DataSet timestep="${value}" file="${escaped(own.replace(/.*[\\/]/, ""))}"/>\n`);
  }
  const head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n';
  await replaceFileWith(path, [head, ...entries, "</Collection>\n</VTKFile>\n"]);
}
