/** Checkpoints and Zarr stores are folders, which a browser does not have. */
import { InputError } from "../../errors.ts";

function refuse(): never {
  throw new InputError("Checkpoints and Zarr stores need a file system. In a browser, save as .nc or .csv.");
}

export class Folder {
  constructor() {
    refuse();
  }
}

export { refuse as digestWithFiles, refuse as sealed, refuse as unsealed };
