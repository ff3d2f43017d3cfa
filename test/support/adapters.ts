/** The environments that give Dawn two independent software adapters on Linux. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";

const modules = fileURLToPath(new URL("../../node_modules/", import.meta.url));

/** npm's build of Chromium for serverless hosts carries SwiftShader and a Vulkan loader, so apt is not needed. */
function swiftShader() {
  const archive = `${modules}@sparticuz/chromium/bin/swiftshader.tar.br`;
  const folder = `${modules}.cache/swiftshader`;
  const driver = `${folder}/vk_swiftshader_icd.json`;
  if (process.arch !== "x64" || !existsSync(archive)) return {};
  if (!existsSync(driver)) {
    mkdirSync(folder, { recursive: true });
    execFileSync("tar", ["-x", "-C", folder], { input: brotliDecompressSync(readFileSync(archive)) });
  }
  return { VK_ICD_FILENAMES: driver, LD_LIBRARY_PATH: [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(":") };
}

export function adapterEnvironments() {
  if (process.platform !== "linux") return { native: {} };
  const XDG_RUNTIME_DIR = process.env.XDG_RUNTIME_DIR ?? tmpdir();
  return {
    swiftshader: { ...swiftShader(), SKINDEPTH_BACKEND: "native", XDG_RUNTIME_DIR },
    llvmpipe: { SKINDEPTH_BACKEND: "opengles", LIBGL_ALWAYS_SOFTWARE: "1", XDG_RUNTIME_DIR },
  };
}
