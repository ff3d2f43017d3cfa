/** Reads the first band of a GeoTIFF. Only the tiles or strips within the window are decoded. */
import { fromArrayBuffer, type GeoTIFFImage } from "geotiff";
import { InputError, messageOf } from "../../errors.ts";
import { metresIn, systemOf } from "./projection.ts";
import { boxOf, frameOf, type GeoTags, isNoData, placeOf, type Raster, type Transform, type Window } from "./raster.ts";

const pixelIsPoint = 2;
const heightUnits: [RegExp, number][] = [
  [/^(km|kilomet)/i, 1000],
  [/^(cm|centimet)/i, 0.01],
  [/^(mm|millimet)/i, 0.001],
  [/^us[ _-]?(survey[ _])?f/i, 1200 / 3937],
  [/^(ft|foot|feet)/i, 0.3048],
];

async function numbersIn(image: GeoTIFFImage, tag: string): Promise<number[] | undefined> {
  const values = await image.fileDirectory.loadValue(tag as "StripOffsets");
  return values && Array.from(values, Number);
}

async function checkWhole(image: GeoTIFFImage, length: number, file: string): Promise<void> {
  const block = image.isTiled ? "Tile" : "Strip";
  const offsets = (await numbersIn(image, `${block}Offsets`)) ?? [];
  const counts = (await numbersIn(image, `${block}ByteCounts`)) ?? [];
  const end = offsets.reduce((last, offset, i) => Math.max(last, offset + counts[i]), 0);
  if (end > length)
    throw new InputError(`${file} is truncated: it has ${length} bytes of at least ${end}. Copy or download it again.`);
}

async function transformOf(image: GeoTIFFImage): Promise<Transform | undefined> {
  const matrix = await numbersIn(image, "ModelTransformation");
  const scale = await numbersIn(image, "ModelPixelScale");
  const tie = await numbersIn(image, "ModelTiepoint");
  let transform: Transform;
  if (matrix) transform = [matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]];
  else if (scale && tie)
    transform = [tie[3] - tie[0] * scale[0], scale[0], 0, tie[4] + tie[1] * scale[1], 0, -scale[1]];
  else return undefined;
  if (image.getGeoKeys()?.GTRasterTypeGeoKey === pixelIsPoint)
    [transform[0], transform[3]] = placeOf(transform, -0.5, -0.5);
  return transform;
}

async function tagsOf(image: GeoTIFFImage): Promise<GeoTags> {
  return {
    directory: (await numbersIn(image, "GeoKeyDirectory")) ?? [],
    doubles: await numbersIn(image, "GeoDoubleParams"),
    text: (await image.fileDirectory.loadValue("GeoAsciiParams"))?.replace(/\0+$/, ""),
  };
}

/** From a stored value to metres. GDAL keeps the scale in its metadata, or with a vertical datum in the tie point. */
async function scalingOf(image: GeoTIFFImage): Promise<(stored: number) => number> {
  const band = (await image.getGDALMetadata(0)) ?? {};
  const keys = image.getGeoKeys() ?? {};
  const vertical = keys.VerticalCSTypeGeoKey !== undefined;
  const scale = Number(band.SCALE ?? ((vertical && (await numbersIn(image, "ModelPixelScale"))?.[2]) || 1));
  const offset = Number(band.OFFSET ?? ((vertical && (await numbersIn(image, "ModelTiepoint"))?.[5]) || 0));
  const named = heightUnits.find(([pattern]) => pattern.test(String(band.UNITTYPE)))?.[1];
  const unit = named ?? metresIn(keys.VerticalUnitsGeoKey) ?? 1;
  return (stored) => (stored * scale + offset) * unit;
}

async function decode(bytes: Uint8Array, file: string, window: Window, noData: number[]): Promise<Raster> {
  const { buffer, byteOffset, length } = bytes;
  const whole = length === buffer.byteLength ? buffer : buffer.slice(byteOffset, byteOffset + length);
  const image = await (await fromArrayBuffer(whole as ArrayBuffer)).getImage();
  await checkWhole(image, length, file);
  if ([2, 3, 6].includes(Number(image.fileDirectory.getValue("PhotometricInterpretation"))))
    throw new InputError(`${file} is a colour picture. Use the elevation model that it was drawn from.`);
  const [columns, rows] = [image.getWidth(), image.getHeight()];
  const transform = await transformOf(image);
  const keys = image.getGeoKeys();
  const map = {
    columns,
    rows,
    transform: transform ?? ([0, 1, 0, rows, 0, -1] as Transform),
    isBare: !transform,
    system: transform && keys?.GTModelTypeGeoKey ? { ...systemOf(keys), tags: await tagsOf(image) } : undefined,
  };
  const box = boxOf(map, window, file);
  const [stored] = await image.readRasters({ window: box, samples: [0] });
  const markers = [...noData, image.getGDALNoData() ?? Number.NaN];
  const inMetres = await scalingOf(image);
  const heights = new Float64Array(stored).map((it) => (isNoData(it, markers) ? Number.NaN : inMetres(it)));
  return { ...frameOf(map, box), heights };
}

export async function readGeoTiff(bytes: Uint8Array, file: string, window: Window, noData: number[]): Promise<Raster> {
  try {
    return await decode(bytes, file, window, noData);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${file} is truncated, damaged or of an unknown kind of TIFF (${messageOf(error)}). Copy it again, or rewrite it with gdal_translate.`,
    );
  }
}
