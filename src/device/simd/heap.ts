/** First-fit allocation in the memory that all threads share. */
import { RunError } from "../../errors.ts";
import { outOfMemory, spareAddresses } from "../../host/memory.ts";

const pageBytes = 65536;
const maxPages = 65536;
/** Blocks start on a cache line. */
const alignment = 64;
/** Idle lanes of a vector load may reach this far past either end of a buffer. */
const margin = 1024;

const aligned = (bytes: number) => Math.ceil(Math.max(bytes, 1) / alignment) * alignment;

/** Shared memory reserves its whole range at once. A phone may refuse that much, and threads and writers need some. */
function reserve(pages = Math.min(maxPages, Math.ceil(spareAddresses() / 2 / pageBytes))): {
  memory: WebAssembly.Memory;
  pages: number;
} {
  try {
    return { memory: new WebAssembly.Memory({ initial: 16, maximum: pages, shared: true }), pages };
  } catch (error) {
    if (pages <= 1024) throw outOfMemory(error);
    return reserve(pages >> 1);
  }
}

export class Heap {
  private readonly reserved = reserve();
  readonly memory = this.reserved.memory;
  /** Blocks in use, by rising address. */
  private readonly blocks: { start: number; end: number }[] = [];
  /** Memory from here on has never been handed out, so it is still zero. */
  private untouched = margin;

  /** The address of that many zero bytes. */
  allocate(bytes: number): number {
    const { untouched } = this;
    const start = this.allocateDirty(bytes);
    if (start < untouched)
      new Uint8Array(this.memory.buffer, start, Math.min(aligned(bytes), untouched - start)).fill(0);
    return start;
  }

  /** The address of that many bytes, which the caller fills. */
  allocateDirty(bytes: number): number {
    const size = aligned(bytes);
    let start = margin;
    let position = 0;
    while (position < this.blocks.length && this.blocks[position].start < start + size)
      start = this.blocks[position++].end;
    const end = start + size;
    if (end + margin > this.reserved.pages * pageBytes) {
      if (this.reserved.pages < maxPages) throw outOfMemory();
      throw new RunError(
        "The CPU device holds at most 4 GiB, and this run needs more. Use a coarser grid or fewer outputs.",
      );
    }
    const missing = end + margin - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / pageBytes));
    this.untouched = Math.max(this.untouched, end);
    this.blocks.splice(position, 0, { start, end });
    return start;
  }

  free(address: number): void {
    const position = this.blocks.findIndex((block) => block.start === address);
    if (position >= 0) this.blocks.splice(position, 1);
  }
}
