/** What a survey of the map is given, and what it finds. */
import type { RealArray } from "../../device/device.ts";
import type { Grid } from "./placement.ts";

/** With the heights, this settles the geometry. */
export interface SurveySettings {
  grid: Grid;
  radius?: number;
  /** m */
  cutoff: number;
  azimuths: number;
  /** Distant terrain is resolved to its distance over this. */
  sharpness: number;
  /** 0 without view factors. */
  rays: number;
}

export interface Geometry extends SurveySettings {
  heights: Float64Array;
  facets: Float64Array;
  /** For each azimuth, in steps of `horizonSteps` to 90 degrees. They go below 0 where the map does. */
  horizons: Int16Array[];
  views: RealArray;
  /** For each band, the cell that each sightline meets. */
  sightlines: Uint32Array[];
  warnings: string[];
}
