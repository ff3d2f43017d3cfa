/** The files beside a map that say more about it. As in GDAL, `.aux.xml` overrides the map, and the others fill gaps. */
import { metresIn, type Transform } from "../crs/crs.ts";
import { readWkt } from "../crs/wkt.ts";
import { decodeText } from "../text.ts";
import { gapsAt, type LabelledArray } from "./array.ts";
import { baseName, besideInAnyCase, guarded, type Input, stemOf } from "./input.ts";
import { elementsIn, numberIn, parseXml, textIn } from "./xml.ts";

type Labels = Partial<LabelledArray>;

const longest = 2 ** 26;

function ofWkt(text: string, file: string): Labels {
  const { crs, heightUnit } = readWkt(text, file);
  return { crs, ...(heightUnit && { units: heightUnit }) };
}

/** ArcInfo wrote a key and its value on each line. */
function ofProjection(text: string, file: string): Labels {
  const word = (key: string) => new RegExp(`^${key}[ \\t]+(\\S+)`, "im").exec(text)?.[1] ?? "";
  const unit =
    /^geographic$/i.test(word("Projection")) && /^dd$/i.test(word("Units")) ? "degrees" : metresIn(word("Units"));
  if (!unit) return ofWkt(text, file);
  return { crs: { unit }, units: metresIn(word("Zunits")) };
}

/** A world file gives the centre of the first cell. */
function ofWorld(text: string): Labels {
  const [a, d, b, e, x, y] = text.trim().replaceAll(",", ".").split(/\s+/).map(Number);
  return { transform: [x - (a + b) / 2, a, b, y - (d + e) / 2, d, e] };
}

function ofAuxiliary(text: string, file: string): Labels {
  const [root] = parseXml(text).children;
  const own = (name: string) => root?.children.find((it) => it.name === name)?.text;
  const band = elementsIn(root, "PAMRasterBand").find((it) => it.attributes.band === "1");
  const [system, transform, marker] = [own("SRS"), own("GeoTransform"), numberIn(band, "NoDataValue")];
  const labels = {
    transform: transform ? (transform.split(",").map(Number) as Transform) : undefined,
    isGap: marker === undefined ? undefined : gapsAt(marker),
    scale: numberIn(band, "Scale"),
    offset: numberIn(band, "Offset"),
    units: textIn(band, "UnitType") || undefined,
  };
  return {
    ...(system && ofWkt(system, file)),
    ...Object.fromEntries(Object.entries(labels).filter(([, it]) => it !== undefined)),
  };
}

export function withSidecars(array: LabelledArray, input: Input): LabelledArray {
  const read = (names: string[], labelsOf: (text: string, file: string) => Labels): Labels => {
    const [found] = names.flatMap((it) => besideInAnyCase(input, it) ?? []);
    try {
      return found ? labelsOf(decodeText(found.read(0, longest), found.path), found.path) : {};
    } catch (error) {
      return guarded(found.path)(error);
    }
  };
  const stem = stemOf(input.path);
  const projection = array.crs ? {} : read([`${stem}.prj`], ofProjection);
  return {
    ...array,
    ...projection,
    units: array.units ?? projection.units,
    ...(!array.transform && read([`${stem}.tfw`, `${stem}.tifw`, `${stem}.wld`], ofWorld)),
    ...read([`${baseName(input.path)}.aux.xml`], ofAuxiliary),
  };
}
