import { defineConfig } from "vitest/config";
import { adapterEnvironments } from "./test/support/adapters.ts";

// Dawn reads its driver from the environment once, so each adapter has its own processes. It can hang in threads.
const shared = { pool: "forks", testTimeout: 300_000, hookTimeout: 60_000 } as const;

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.ts",
    // The linter takes the library's fit() for a focused test, so focus is refused here instead.
    allowOnly: false,
    maxWorkers: "100%",
    projects: [
      { test: { ...shared, name: "cpu", include: ["test/**/*.test.ts"], env: { TEST_DEVICE: "cpu" } } },
      ...Object.entries(adapterEnvironments()).map(([name, env]) => ({
        test: { ...shared, name, include: ["test/**/*.device.test.ts"], env: { ...env, TEST_DEVICE: name } },
      })),
    ],
  },
});
