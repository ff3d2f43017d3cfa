/** The schemes by name. */
import type { SchemeName } from "../schema.ts";
import { ftcs, nawaz } from "./centred.ts";
import { compact6, heun, huta } from "./compact-6.ts";
import { dehghan } from "./dehghan.ts";
import { exponentialCompact } from "./exponential-compact.ts";
import type { Scheme } from "./scheme.ts";
import { fluxLimited, nwaigwe } from "./semi-implicit.ts";

export const schemes: Record<SchemeName, Scheme> = {
  "flux-limited": fluxLimited,
  "exponential-compact": exponentialCompact,
  nwaigwe,
  nawaz,
  ftcs,
  "lax-wendroff": dehghan("lax-wendroff"),
  "dehghan-2": dehghan("dehghan-2"),
  "dehghan-3": dehghan("dehghan-3"),
  "dehghan-4": dehghan("dehghan-4"),
  "compact-6-heun": compact6(heun),
  "compact-6-rk6": compact6(huta),
};
