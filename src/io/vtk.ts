/** Writes fields for ParaView: a rectilinear grid (.vtr), or a collection of them in time (.pvd). */

import { bytesOf } from "../host/bytes.ts";
import { replaceFilesWith, replaceFileWith } from "../host/files.ts";
import type { Result } from "../result/result.ts";
import { escaped, fieldsOf, layersOf, valuesOf } from "./layers.ts";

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

const blockHeader = (bytes: number) => bytesOf(BigUint64Array.of(BigInt(bytes)));

function* grid(result: Result, fixed: Record<string, number>): Generator<string | Uint8Array> {
  const { axes, names } = fieldsOf(result);
  const edges = [0, 1, 2].map((i) => (axes[i] ? edgesAlong(result, axes[i]) : Float64Array.of(0)));
  const layers = names.flatMap((it) => layersOf(result, it, axes, fixed));
  const extent = edges.map((it) => `0 ${it.length - 1}`).join(" ");
  let offset = 0;
  const declare = (label: string, width: number, length: number) => {
    const start = offset;
    offset += 8 + length * width;
    return `<DataArray type="Float${8 * width}" Name="${escaped(label)}" format="appended" offset="${start}"/>`;
  };
  const widthOf = (name: string) => result.values(name, 0, 0).BYTES_PER_ELEMENT;
  const arrays = layers.map(({ label, name, cells }) => declare(label, widthOf(name), cells));
  yield `<?xml version="1.0"?>
<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<RectilinearGrid WholeExtent="${extent}"><Piece Extent="${extent}">
<CellData Scalars="${escaped(layers[0].label)}">${arrays.join("\n")}</CellData>
<Coordinates>${edges.map((it, i) => declare(axes[i] ?? "flat", 8, it.length)).join("\n")}</Coordinates>
</Piece></RectilinearGrid>
<AppendedData encoding="raw">_`;
  for (const layer of layers) {
    yield blockHeader(layer.cells * widthOf(layer.name));
    for (const values of valuesOf(result, layer)) yield bytesOf(values);
  }
  for (const it of edges) yield* [blockHeader(it.byteLength), bytesOf(it)];
  yield "\n</AppendedData>\n</VTKFile>\n";
}

/** Each time and member is an array of its own. */
export function writeVtr(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  return replaceFileWith(path, grid(result, {}), signal);
}

/** NAME.pvd lists NAME_0.vtr, NAME_1.vtr and so on, which are written beside it, one for each time. */
export function writePvd(result: Result, path: string, signal?: AbortSignal): Promise<void> {
  const times = [...(result.dimensions.time?.values ?? [0])];
  const own = (time: number) => `${path.slice(0, -".pvd".length)}_${time}.vtr`;
  const entries = times.map(
    (it, i) => `<DataSet timestep="${it}" file="${escaped(own(i).replace(/.*[\\/]/, ""))}"/>\n`,
  );
  const head = '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n';
  const grids = times.map((_, time): [string, ReturnType<typeof grid>] => [own(time), grid(result, { time })]);
  return replaceFilesWith([...grids, [path, [head, ...entries, "</Collection>\n</VTKFile>\n"]]], signal);
}
