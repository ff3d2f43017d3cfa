/** Finds the cell that each sightline meets, a band of cells and an azimuth at a time. */

import { goldenShare } from "../../numerics/golden.ts";
import type { Workspace } from "../../run/workspace.ts";
import { reliefOf } from "./facets.ts";
import { bandsOf, strideOf, terrainKernel } from "./records.ts";
import type { Geometry } from "./survey.ts";
import { Course, uploadTaps } from "./taps.ts";

/** Yields the share done. */
export async function* traceSightlines(geometry: Geometry, workspace: Workspace): AsyncGenerator<number> {
  const { grid, azimuths, cutoff, radius, sharpness } = geometry;
  const { device } = workspace;
  const kernel = await terrainKernel(device, grid, {
    shader: "terrain/sightlines",
    constants: { RAYS: geometry.rays },
  });
  const shared = {
    heights: workspace.buffer("real", reliefOf(geometry.heights)),
    facets: workspace.buffer("real", geometry.facets),
    views: workspace.buffer("real", geometry.views),
    horizons: workspace.buffer("i32", strideOf(grid)),
    swept: workspace.buffer("real", strideOf(grid)),
  };
  const bands = bandsOf(grid, geometry.rays);
  for (const [band, { first, end }] of bands.entries()) {
    const rays = workspace.buffer("u32", geometry.sightlines[band].length);
    const size = [grid.columns, Math.ceil(end / grid.columns) - Math.floor(first / grid.columns)] as const;
    const cells = { first_cell: first, end_cell: end, curvature: radius ? 0.5 / radius : 0, share: 1 / azimuths };
    for (let azimuth = 0; azimuth < azimuths; azimuth++) {
      const course = new Course(grid, azimuth / azimuths, cutoff);
      const walk = course.walk(2 * sharpness);
      const [[east, north], [columns, rows]] = [course.heading, course.rate];
      const uniforms = { ...cells, taps: walk.length, east, north, columns, rows, phase: goldenShare(azimuth) };
      const taps = uploadTaps(walk, grid, workspace);
      device.write(shared.horizons, geometry.horizons[azimuth].subarray(first, end), first);
      await device.run([{ kernel, size, buffers: { ...shared, ...taps, rays }, uniforms }]);
      workspace.release(Object.values(taps));
      yield (band + (azimuth + 1) / azimuths) / bands.length;
    }
    geometry.sightlines[band].set(await device.read(rays));
    workspace.release([rays]);
  }
}
