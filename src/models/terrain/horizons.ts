/** Finds the horizons and the view factors that follow from them, an azimuth at a time. */
import type { Dispatch } from "../../device/device.ts";
import type { Workspace } from "../../run/workspace.ts";
import { reliefOf } from "./facets.ts";
import { cellsOf, overCells, strideOf, terrainKernel } from "./records.ts";
import type { Geometry } from "./survey.ts";
import { Course, uploadTaps } from "./taps.ts";

/** Yields the share done. */
export async function* findHorizons(geometry: Geometry, workspace: Workspace): AsyncGenerator<number> {
  const { grid, azimuths, cutoff, radius, sharpness } = geometry;
  const { device } = workspace;
  const stride = strideOf(grid);
  const scanner = (FIRST_LEVEL: boolean) =>
    terrainKernel(device, grid, {
      shader: "terrain/horizons",
      conditions: { FIRST_LEVEL, CUT_OFF: cutoff < Infinity },
    });
  const [scanFirst, scan] = [await scanner(true), await scanner(false)];
  const store = await terrainKernel(device, grid, { shader: "terrain/views" });
  // The heights, with no distance to go, are the pyramid's first level. The others take turns in two buffers.
  const [heights, ...upper] = [0, 1, 2].map(() => workspace.buffer("real", 2 * (stride + grid.columns)));
  device.write(heights, reliefOf(geometry.heights), grid.columns);
  const shared = {
    heights,
    facets: workspace.buffer("real", geometry.facets),
    tangents: workspace.buffer("real", stride),
    horizons: workspace.buffer("i32", stride),
    views: workspace.buffer("real", geometry.views.length),
  };

  for (let azimuth = 0; azimuth < azimuths; azimuth++) {
    const course = new Course(grid, azimuth / azimuths, cutoff);
    const levels = course.levels(sharpness);
    const taps = uploadTaps(levels.flat(), grid, workspace);
    const dispatches = levels.map(({ length }, k): Dispatch => {
      const first_tap = levels.slice(0, k).flat().length;
      const place = {
        first_tap,
        end_tap: first_tap + length - 1,
        is_last: +(k === levels.length - 1),
      };
      return {
        kernel: k === 0 ? scanFirst : scan,
        size: [grid.columns, grid.rows],
        buffers: { ...shared, ...taps, peaks: k === 0 ? heights : upper[k % 2], next_peaks: upper[(k + 1) % 2] },
        uniforms: { ...place, curvature: radius ? 0.5 / radius : 0, reach: Math.min(cutoff * (1 + 1e-6), 1e30) },
      };
    });
    const [east, north] = course.heading;
    const uniforms = { east, north, share: 1 / azimuths };
    await device.run([...dispatches, { kernel: store, size: overCells(cellsOf(grid)), buffers: shared, uniforms }]);
    geometry.horizons[azimuth].set(await device.read(shared.horizons));
    workspace.release(Object.values(taps));
    yield (azimuth + 1) / azimuths;
  }
  geometry.views.set(await device.read(shared.views));
}
