import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { stringify } from "yaml";

export const linkFor = (scene) =>
  `#scene=${deflateSync(typeof scene === "string" ? scene : stringify(scene)).toString("base64url")}`;
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const sceneText = async (page) => String((await downloaded(page, "Scene")).contents);

/** Waits for the status line to match, and fails with whatever failure it shows instead. */
export async function statusOf(page, pattern = /^(Solved|Fitted)/) {
  const line = page.locator(".status p");
  await line.filter({ hasText: pattern }).or(page.locator(".status .failed")).first().waitFor();
  const text = await line.textContent();
  if (!pattern.test(text)) throw new Error(`${text} ${await page.locator(".verdict").textContent()}`);
  return text;
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return {
    name: download.suggestedFilename(),
    path: await download.path(),
    contents: readFileSync(await download.path()),
  };
}

export async function drop(page, name, contents) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(contents)]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}
