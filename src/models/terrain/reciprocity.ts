/**
 * Makes the sampled view factors conserve energy. A cell must send to the land its own view of the land, times its
 * area; sightlines, which meet the surface between the cells, would give a cell on a rim more or less than that.
 * So what leaves each cell is scaled by what it should send over what the sightlines take.
 */
import type { Geometry } from "./geometry.ts";
import { bandsOf, facet, fieldsOf, rayGroup, view } from "./records.ts";

/** A cell met by fewer sightlines than about this is left alone, since their count says little. */
const telling = 32;

/** Yields the share done. */
export function* restoreReciprocity({ grid, rays, facets, views, sightlines }: Geometry): Generator<number> {
  const { slopeEast, slopeNorth } = fieldsOf(facets, facet, grid);
  const { mapped, reciprocity } = fieldsOf(views, view, grid);
  // The surface ends at the centres of the outermost cells.
  const span = (at: number, length: number) => (at === 0 || at === length - 1 ? 0.5 : 1);
  const sent = slopeEast.map((east, cell) => {
    const footprint = span(cell % grid.columns, grid.columns) * span(Math.floor(cell / grid.columns), grid.rows);
    return mapped[cell] * footprint * Math.sqrt(1 + east ** 2 + slopeNorth[cell] ** 2);
  });
  const [taken, met] = [0, 1].map(() => new Float64Array(sent.length));
  for (const [band, { first, end }] of bandsOf(grid, rays).entries()) {
    for (let group = first; group < end; group += rayGroup) {
      const targets = sightlines[band].subarray((group - first) * rays, (group - first + rayGroup) * rays);
      for (let i = 0; i < targets.length; i++) {
        const seer = group + (i % rayGroup);
        if (seer >= end || sent[seer] === 0) continue;
        taken[targets[i]] += sent[seer] / rays;
        met[targets[i]]++;
      }
    }
    yield end / sent.length;
  }
  for (const [cell, count] of met.entries())
    reciprocity[cell] = count ? 1 + (sent[cell] / taken[cell] - 1) / (1 + (telling / count) ** 2) : 1;
}
