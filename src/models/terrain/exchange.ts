/** The buffers through which cells light and warm one another, and the dispatches of one bounce. */
import type { DeviceBuffer, Dispatch } from "../../device/device.ts";
import type { Workspace } from "../../run/workspace.ts";
import { bandsOf, rayGroup, strideOf, terrainKernel } from "./records.ts";
import type { Terrain } from "./schema.ts";
import type { Geometry } from "./survey.ts";

export interface Exchange {
  /** For kernels that import exchange.wgsl. */
  conditions: Record<string, boolean>;
  buffers: Record<"leaving" | "arriving", DeviceBuffer>;
  /** Empty without view factors. */
  bounce: Dispatch[];
}

export async function exchangeOf(
  geometry: Geometry,
  workspace: Workspace,
  irradiance: Terrain["irradiance"],
  views: DeviceBuffer,
  slots: number,
): Promise<Exchange> {
  const { grid, rays, sightlines } = geometry;
  const conditions = { VIEW_FACTORS: irradiance === "view-factors", LEVEL_LAND: irradiance === "horizons" };
  const length = 2 * (conditions.VIEW_FACTORS ? strideOf(grid) : slots);
  const buffers = { leaving: workspace.state("leaving", length), arriving: workspace.buffer("real", length) };
  if (!conditions.VIEW_FACTORS) return { conditions, buffers, bounce: [] };
  const kernel = await terrainKernel(workspace.device, grid, { shader: "terrain/gather", constants: { RAYS: rays } });
  const bounce = bandsOf(grid, rays).map(
    ({ first, end }, band): Dispatch => ({
      kernel,
      size: [rayGroup, Math.ceil((end - first) / rayGroup)],
      buffers: { ...buffers, views, rays: workspace.buffer("u32", sightlines[band]) },
      uniforms: { first_cell: first, end_cell: end },
    }),
  );
  return { conditions, buffers, bounce };
}
