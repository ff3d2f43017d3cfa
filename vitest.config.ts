import { defineConfig } from "vitest/config";
import { adapterEnvironments } from "./test/support/adapters.ts";

// Dawn reads its driver from the environment once, so each adapter has its own processes. It can hang in threads.
const shared = { pool: "forks", testTimeout: 300_000, hookTimeout: 60_000 } as const;
const [longTests, deviceTests] = ["test/**/*.long.test.ts", "test/**/*.device.test.ts"];
/** Software adapters are slow to compile and to run, so the models' cases on them go with the long tests. */
const groundwork = "test/{device,numerics,scene}/*.device.test.ts";

const usual = { cpu: { include: ["test/**/*.test.ts"], exclude: [longTests] }, adapter: { include: [groundwork] } };
const long = { cpu: { include: [longTests] }, adapter: { include: [deviceTests], exclude: [groundwork] } };

/** Otherwise timing would decide which code a test runs. test/device/native holds both to the same bits. */
const kernels = process.env.SKINDEPTH_KERNELS ?? "wasm";

export default defineConfig(({ mode }) => {
  const { cpu, adapter } = mode === "long" ? long : usual;
  return {
    test: {
      globalSetup: "test/support/setup.ts",
      // The linter takes the library's fit() for a focused test, so focus is refused here instead.
      allowOnly: false,
      maxWorkers: "100%",
      projects: Object.entries({ cpu: {}, ...adapterEnvironments() }).map(([name, env]) => ({
        test: {
          ...shared,
          ...(name === "cpu" ? cpu : adapter),
          name,
          env: { ...env, TEST_DEVICE: name, SKINDEPTH_KERNELS: kernels },
        },
      })),
    },
  };
});
