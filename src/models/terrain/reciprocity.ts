/**
 * Makes the sampled view factors conserve energy. A cell must send to the land its own view of the land, times its
 * area; sightlines, which meet the surface between the cells, would give a cell on a rim more or less than that.
 * So what leaves each cell is scaled by what it should send over what the sightlines take. The outermost cells,
 * where the surface is cut off, send nothing.
 */

import { bandsOf, facet, fieldsOf, rayGroup, view } from "./records.ts";
import type { Geometry } from "./survey.ts";

/** A cell met by fewer sightlines than about this is left alone, since their count says little. */
const telling = 32;

/** Yields the share done. */
export function* restoreReciprocity({ grid, rays, facets, views, sightlines }: Geometry): Generator<number> {
  const { slopeEast, slopeNorth } = fieldsOf(facets, facet, grid);
  const { mapped, reciprocity } = fieldsOf(views, view, grid);
  const perRay = slopeEast.map(
    (east, cell) => (mapped[cell] / rays) * Math.sqrt(1 + east ** 2 + slopeNorth[cell] ** 2),
  );
  const cells = perRay.length;
  const [sent, taken, met] = [0, 1, 2].map(() => new Float64Array(cells));
  for (const [band, { first, end }] of bandsOf(grid, rays).entries()) {
    for (let group = first; group < end; group += rayGroup) {
      const targets = sightlines[band].subarray((group - first) * rays, (group - first + rayGroup) * rays);
      for (let i = 0; i < targets.length; i++) {
        const seer = group + (i % rayGroup);
        if (seer >= end || perRay[seer] === 0 || targets[i] === cells) continue;
        sent[seer] += perRay[seer];
        taken[targets[i]] += perRay[seer];
        met[targets[i]]++;
      }
    }
    yield end / cells;
  }
  for (let row = 1; row < grid.rows - 1; row++) {
    for (let cell = row * grid.columns + 1; cell < (row + 1) * grid.columns - 1; cell++)
      reciprocity[cell] = met[cell] ? 1 + (sent[cell] / taken[cell] - 1) / (1 + (telling / met[cell]) ** 2) : 1;
  }
}
