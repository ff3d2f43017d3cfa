/** Writes a whole result as a Zarr store. */
import { Folder } from "../../host/folder.ts";
import type { Result } from "../../result/result.ts";
import { catalogueOf } from "../../result/store.ts";
import { blockMembersFor, Chunks } from "./chunks.ts";
import { writeMetadata } from "./metadata.ts";

export function writeZarr(result: Result, path: string): void {
  const catalogue = catalogueOf(result);
  new Folder(path).replace((folder) => {
    const chunks = new Chunks(folder, catalogue, blockMembersFor(catalogue));
    for (const [name, slabs] of Object.entries(chunks.slabs)) {
      for (const { start, length } of slabs) chunks.write(name, start, result.values(name, start, length));
    }
    chunks.flush();
    writeMetadata(folder, chunks, result.record());
  });
}
