import { defineConfig } from "vitest/config";
import { adapterEnvironments } from "./test/support/adapters.ts";

// Dawn reads its driver from the environment once, so each adapter has its own processes. It can hang in threads.
const shared = { pool: "forks", testTimeout: 300_000, hookTimeout: 60_000 } as const;
const [longTests, deviceTests] = ["test/**/*.long.test.ts", "test/**/*.device.test.ts"];
/** SwiftShader is the slower adapter, so it runs only these at once, and the rest with the long tests. */
const groundwork = "test/{device,numerics,scene}/*.device.test.ts";

const usual = {
  cpu: { include: ["test/**/*.test.ts"], exclude: [longTests] },
  swiftshader: { include: [groundwork] },
  llvmpipe: { include: [deviceTests] },
  native: { include: [deviceTests] },
};
const long = { cpu: { include: [longTests] }, swiftshader: { include: [deviceTests], exclude: [groundwork] } };

export default defineConfig(({ mode }) => {
  const environments = { cpu: {}, ...adapterEnvironments() };
  const projects = Object.entries(mode === "long" ? long : usual).filter(([name]) => name in environments);
  return {
    test: {
      globalSetup: "test/support/setup.ts",
      // The linter takes the library's fit() for a focused test, so focus is refused here instead.
      allowOnly: false,
      maxWorkers: "100%",
      projects: projects.map(([name, files]) => ({
        test: { ...shared, ...files, name, env: { ...environments[name], TEST_DEVICE: name } },
      })),
    },
  };
});
