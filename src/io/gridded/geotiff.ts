/** The first band of a GeoTIFF, with the holes, the scale and the place that GDAL gives it. */
import { InputError } from "../../errors.ts";
import type { Transform } from "../crs/crs.ts";
import { crsOfTags, keysIn, metresBy } from "../crs/geokeys.ts";
import { gapsAt, type LabelledArray, rasterAxes } from "./array.ts";
import { baseName, type Input } from "./input.ts";
import { withSidecars } from "./sidecars.ts";
import { bandOf } from "./tiff-band.ts";
import { type Directory, directoriesOf } from "./tiff-directory.ts";
import { elementsIn, parseXml } from "./xml.ts";

const [pixelIsPoint, fullMask] = [2, 4];
const colourModels = [2, 3, 6];

function transformOf(image: Directory, isOfCentres: boolean): Transform | undefined {
  const [matrix, scale, tie] = (["transformation", "pixelScale", "tiePoints"] as const).map((it) => image.numbers(it));
  let transform: Transform;
  if (matrix) transform = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  else if (scale && tie)
    transform = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]];
  else return undefined;
  for (const i of isOfCentres ? [0, 3] : []) transform[i] -= (transform[i + 1] + transform[i + 2]) / 2;
  return transform;
}

/** A band that is 0 over the holes: a mask within the file or beside it, or else an alpha band. */
function maskOf([image, ...others]: Directory[]) {
  const beside = image.input.beside(`${baseName(image.input.path)}.msk`);
  const mask = others.find((it) => it.number("subfile") === fullMask) ?? (beside && directoriesOf(beside)[0]);
  if (mask && (mask.number("width") !== image.number("width") || mask.number("height") !== image.number("height")))
    throw new InputError(`${mask.input.path} has a mask of another size than its map. Make the mask again.`);
  if (mask) return bandOf(mask, 0, 0);
  const hasAlpha = image.number("samples") === 2 && [1, 2].includes(image.number("extraSamples") ?? 0);
  return hasAlpha ? bandOf(image, 1, 0) : undefined;
}

export async function readGeoTiff(input: Input): Promise<LabelledArray> {
  const file = input.path;
  const directories = directoriesOf(input);
  const [image] = directories;
  if (colourModels.includes(image.number("photometric") ?? 1))
    throw new InputError(`${file} is a colour picture. Use the elevation model that it was drawn from.`);
  const tags = {
    directory: image.numbers("geoKeys") ?? [],
    doubles: image.numbers("geoDoubles"),
    text: image.text("geoText"),
  };
  const keys = keysIn(tags);
  const items = elementsIn(parseXml(image.text("metadata") || "<none/>"), "Item");
  const item = (name: string) => items.find(({ attributes: it }) => it.sample === "0" && it.name === name)?.text;
  const isVertical = keys.vertical !== undefined;
  const marker = image.text("noData")?.trim();
  const noData = marker ? Number(marker) : undefined;
  const [band, mask] = [await bandOf(image, 0, noData ?? 0), await maskOf(directories)];
  const array: LabelledArray = {
    file,
    axes: rasterAxes(image.number("height") ?? 0, image.number("width") ?? 0),
    units:
      item("UNITTYPE") ??
      (isVertical || keys.verticalUnit ? metresBy(keys.verticalUnit, keys.vertical, file) : undefined),
    // With a vertical datum, GDAL keeps these in the pixel scale and the tie point.
    scale: Number(item("SCALE") ?? ((isVertical && image.number("pixelScale", 2)) || 1)),
    offset: Number(item("OFFSET") ?? ((isVertical && image.number("tiePoints", 5)) || 0)),
    isGap: gapsAt(noData),
    transform: transformOf(image, keys.raster === pixelIsPoint),
    crs: crsOfTags(tags, file),
    stored(spans) {
      const [values, shown] = [band(spans), mask?.(spans)];
      for (let i = 0; shown && i < values.length; i++) if (!shown[i]) values[i] = Number.NaN;
      return values;
    },
  };
  return withSidecars(array, input);
}
