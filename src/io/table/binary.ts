/** Files that are no tables we read, each named with the export that we do read. */
import { InputError } from "../../errors.ts";

const known: [start: RegExp, ending: RegExp, what: string, remedy: string][] = [
  [
    /^BIO-LOGIC MODULAR FILE/,
    /./,
    "BioLogic's binary .mpr",
    "Export it from EC-Lab as text, which gives an .mpt file.",
  ],
  [/^ÐÏ.à¡±/s, /./, "an old Excel workbook", "Save it as xlsx or CSV."],
  [/^.HDF\r\n|^CDF[^ -~\s]/s, /./, "NetCDF or HDF5", "Save the columns as CSV."],
  [/^MATLAB \d/, /./, "a MATLAB file", "Save the columns as CSV, with writetable."],
  [/\0/, /\.nox$/i, "an Autolab NOVA procedure", "Export its data from NOVA as ASCII."],
  [/\0/, /\.bin$/i, "binary, as CH Instruments' own files are", "Convert it to text in the instrument's program."],
  [/./s, /\.pssession$/i, "a PalmSens session", "Export its curves from PSTrace as CSV."],
];

export function refuseBinary(bytes: Uint8Array, file: string): void {
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const [, , what, remedy] = known.find(([start, ending]) => start.test(head) && ending.test(file)) ?? [];
  if (what) throw new InputError(`${file} is ${what}, which is not read as a table. ${remedy}`);
}
