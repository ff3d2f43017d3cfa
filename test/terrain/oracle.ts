/** Plain f64 judges for the terrain kernels. */

/** The horizon in degrees, never below 0, by marching over bilinear heights from the next cell on. North is up. */
function marchedHorizon({ heights, columns, rows, spacing }, cell, azimuth, stride = 0.1) {
  const [east, south] = [Math.sin((azimuth * Math.PI) / 180), -Math.cos((azimuth * Math.PI) / 180)];
  let highest = 0;
  for (let distance = 1; ; distance += stride) {
    const [x, y] = [(cell % columns) + distance * east, Math.floor(cell / columns) + distance * south];
    if (x < -1e-9 || y < -1e-9 || x > columns - 1 + 1e-9 || y > rows - 1 + 1e-9) break;
    const [i, j] = [Math.min(Math.trunc(x), columns - 2), Math.min(Math.trunc(y), rows - 2)];
    const along = (row) => heights[row * columns + i] * (i + 1 - x) + heights[row * columns + i + 1] * (x - i);
    const height = along(j) * (j + 1 - y) + along(j + 1) * (y - j);
    highest = Math.max(highest, (height - heights[cell]) / (distance * spacing));
  }
  return (Math.atan(highest) * 180) / Math.PI;
}

/** A result's horizons less the marched ones, at about `count` cells and every azimuth. */
export function horizonErrors(result, spacing, count) {
  const { data: heights, shape } = result.variable("height");
  const map = { heights, rows: shape[0], columns: shape[1], spacing };
  const azimuths = Array.from(result.dimensions.azimuth.values);
  const cells = Array.from({ length: count }, (_, i) => Math.floor(((i * 0.6180339887) % 1) * heights.length));
  const { data } = result.variable("horizon");
  return cells.flatMap((cell) =>
    azimuths.map((it, i) => data[cell * azimuths.length + i] - marchedHorizon(map, cell, it)),
  );
}

export function rootMeanSquare(values) {
  return Math.sqrt(values.reduce((sum, it) => sum + it * it, 0) / values.length);
}
