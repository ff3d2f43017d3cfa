/** Each cell as a tilted plane. */
import { lowestOf } from "../../io/elevation/raster.ts";
import { type Grid, inCells } from "./placement.ts";
import { facet, fieldsOf, strideOf } from "./records.ts";

/** Well below map.wgsl's DEEPEST_GROUND, since a GPU may assume that NaN does not occur. */
const hole = -1e12;

/** Heights above the lowest, so that f32 keeps their detail even if the file gives distances from the body's centre. */
export function reliefOf(heights: Float64Array): Float64Array {
  const lowest = lowestOf(heights);
  return heights.map((it) => (Number.isNaN(it) ? hole : it - lowest));
}

/** A crease changes the slope by at least this, and by this many times more than the bending changes on either side. */
const [leastCrease, creaseContrast] = [0.05, 8];

/**
 * The rise per cell along a line of heights, `spacing` apart. Differences are central, except beside an edge, a hole or
 * a crease. A central one would round a sharp rim off, and so dim the brightest part of a crater's wall.
 */
function risesAlong(line: Float64Array, spacing: number): Float64Array {
  const { length } = line;
  // Three more at each end keep every look within the array.
  const bends = new Float64Array(length + 6).fill(Number.NaN);
  for (let i = 1; i < length - 1; i++) bends[i + 3] = line[i - 1] - 2 * line[i] + line[i + 1];
  const bend = (i: number) => bends[i + 3];
  const rises = new Float64Array(length);
  for (let i = 0, creasedBefore = false; i < length; i++) {
    const turn = Math.abs(bend(i) - bend(i - 1) + bend(i + 1) - bend(i + 2));
    const roughness = Math.max(Math.abs(bend(i - 1) - bend(i - 2)), Math.abs(bend(i + 3) - bend(i + 2)));
    const creasedAfter = turn > leastCrease * spacing && turn > creaseContrast * roughness;
    const behind = line[i] - line[i - 1];
    const ahead = line[i + 1] - line[i];
    if (Number.isNaN(behind + ahead)) rises[i] = behind || ahead || 0;
    else if (creasedAfter === creasedBefore) rises[i] = (behind + ahead) / 2;
    else rises[i] = creasedAfter ? behind + bend(i - 1) / 2 : ahead - bend(i + 1) / 2;
    creasedBefore = creasedAfter;
  }
  return rises;
}

/** The rise per column, then the rise per row. */
function risesOf(heights: Float64Array, { columns, rows, across, down }: Grid): Float64Array[] {
  const [byColumn, byRow] = [0, 1].map(() => new Float64Array(heights.length));
  for (let start = 0; start < heights.length; start += columns)
    byColumn.set(risesAlong(heights.subarray(start, start + columns), Math.hypot(...across)), start);
  const line = new Float64Array(rows);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) line[row] = heights[row * columns + column];
    const rises = risesAlong(line, Math.hypot(...down));
    for (let row = 0; row < rows; row++) byRow[row * columns + column] = rises[row];
  }
  return [byColumn, byRow];
}

/** The fields of `facet`. Holes are level. */
export function facetsOf(heights: Float64Array, grid: Grid, radius: number | undefined): Float64Array {
  const facets = new Float64Array(facet.length * strideOf(grid));
  const { slopeEast, slopeNorth, floor, tiltEast, tiltNorth } = fieldsOf(facets, facet, grid);
  const [byColumn, byRow] = risesOf(heights, grid);
  const [east, north] = [inCells(grid, [1, 0]), inCells(grid, [0, 1])];
  for (let cell = 0; cell < heights.length; cell++) {
    slopeEast[cell] = byColumn[cell] * east[0] + byRow[cell] * east[1];
    slopeNorth[cell] = byColumn[cell] * north[0] + byRow[cell] * north[1];
  }
  if (!radius) return facets;

  const { columns, rows, across, down } = grid;
  const lowest = lowestOf(heights);
  for (let cell = 0; cell < heights.length; cell++) {
    // Beyond the map lies a sphere through its lowest point.
    floor[cell] = -Math.sqrt((2 * (heights[cell] - lowest)) / radius) || 0;
    const [column, row] = [(cell % columns) - (columns - 1) / 2, Math.floor(cell / columns) - (rows - 1) / 2];
    const [x, y] = [column * across[0] + row * down[0], column * across[1] + row * down[1]];
    const distance = Math.hypot(x, y);
    const scale = Math.sin(distance / radius) / distance || 0;
    [tiltEast[cell], tiltNorth[cell]] = [scale * x, scale * y];
  }
  return facets;
}
