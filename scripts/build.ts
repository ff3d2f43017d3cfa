import { build } from "esbuild";
await build({ entryPoints: {"simd.worker":"src/device/simd/simd.worker.ts"}, outdir:"dist", bundle:true, format:"esm", platform:"node", packages:"external" });
