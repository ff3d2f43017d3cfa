/** The type that the parts of a plan share. */
import type { Clock } from "./clock.ts";
import type { Physics } from "./physics.ts";
import type { Setting } from "./scene/setting.ts";
import type { GridConfig } from "./schema.ts";
import type { Scheme } from "./schemes/scheme.ts";

/** What is known of a member before it has a mesh. */
export interface Problem {
  config: GridConfig;
  setting: Setting;
  physics: Physics;
  scheme: Scheme;
  clock: Clock | undefined;
  dimensions: number;
  periodic: number[];
}
