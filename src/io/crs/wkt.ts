/** A coordinate system as well-known text: read in versions 1 and 2 and in ESRI's dialect, and written in version 1. */
import { InputError } from "../../errors.ts";
import { type Crs, methodNamed, methods, plainName, projectionOf } from "./crs.ts";
import { registered } from "./epsg.ts";

interface Term {
  name: string;
  values: string[];
  terms: Term[];
}

const deepest = 32;
const radian = 180 / Math.PI;

function parse(text: string): Term {
  const open: Term[] = [{ name: "", values: [], terms: [] }];
  for (const [token, name, quoted] of text.matchAll(/([\w.+-]+)(?:\s*[[(])|"([^"]*)"|[\])]|[\w.+-]+/g)) {
    const current = open[open.length - 1];
    if (name && open.length < deepest) {
      const term = { name: name.toUpperCase(), values: [], terms: [] };
      current.terms.push(term);
      open.push(term);
    } else if (token !== "]" && token !== ")") current.values.push(quoted ?? token);
    else if (open.length > 1) open.pop();
  }
  return open[0];
}

const within = (term: Term | undefined, name: RegExp): Term[] =>
  term?.terms.flatMap((it) => (name.test(it.name) ? [it] : within(it, name))) ?? [];
const own = (term: Term | undefined, name: RegExp) => term?.terms.find((it) => name.test(it.name));

/** In metres or radians. */
function unitOf(term: Term | undefined): number | undefined {
  const unit = own(term, /UNIT$/) ?? own(own(term, /^AXIS$/), /UNIT$/);
  return unit && Number(unit.values[1]);
}

function projectionIn(system: Term, unit: number): Crs["projection"] {
  const parameters = within(system, /^PARAMETER$/);
  const value = (pattern: RegExp, factor: (unit: number | undefined) => number) => {
    const found = parameters.find((it) => pattern.test(plainName(it.values[0] ?? "")));
    return found && Number(found.values[1]) * factor(unitOf(found));
  };
  const usual = unitOf(own(system, /GEOG/));
  const angle = (pattern: RegExp) => value(pattern, (it) => Number(((it ?? usual ?? 1 / radian) * radian).toFixed(9)));
  const length = (pattern: RegExp) => value(pattern, (it) => it ?? unit);
  return projectionOf(methodNamed(within(system, /^(PROJECTION|METHOD)$/)[0]?.values[0] ?? ""), {
    latitude: angle(/^latitudeof.*(origin|cent(er|re))$/),
    longitude: angle(/^(centralmeridian|longitudeof)/),
    parallels: [angle(/^standardparallel1$|of(1st)?standardparallel$/), angle(/^standardparallel2$|2ndstandard/)],
    scale: value(/^scalefactor/, () => 1),
    east: length(/easting/),
    north: length(/northing/),
  });
}

/** `heightUnit` is the metres in a unit of any vertical system. */
export function readWkt(text: string, file: string): { crs: Crs; heightUnit?: number } {
  const root = parse(text);
  const [system] = within(root, /^(PROJ(CS|CRS|ECTEDCRS)|GEO[GD](CS|CRS|ETICCRS)|LOCAL_CS|ENGCRS)$/);
  const unit = unitOf(system) ?? Number.NaN;
  const isGeographic = system?.name.startsWith("GEO");
  if (!(unit > 0) || (isGeographic && Math.abs(unit * radian - 1) > 1e-6))
    throw new InputError(
      `${file} gives no coordinate system as well-known text, in lengths or degrees. Export it again, or convert the map with gdalwarp.`,
    );
  const [ellipsoid] = within(system, /^(SPHEROID|ELLIPSOID)$/);
  const inverse = Number(ellipsoid?.values[2]);
  const [authority, id] = own(system, /^(AUTHORITY|ID)$/)?.values ?? [];
  const code = authority === "EPSG" ? Number(id) : undefined;
  const crs: Crs = {
    unit: isGeographic ? "degrees" : unit,
    radius: ellipsoid && Number(ellipsoid.values[1]) * (unitOf(ellipsoid) ?? 1),
    flattening: inverse && !/Auxiliary_Sphere/i.test(text) ? 1 / inverse : 0,
    projection: isGeographic ? undefined : projectionIn(system, unit),
    ...registered(code ?? 0),
    code,
    wkt: text.trim(),
  };
  return { crs, heightUnit: unitOf(within(root, /^VERT(_?CS|CRS)$/)[0]) };
}

/** With lengths in metres. Undefined where the body or the projection is not known. */
export function wktOf({ unit, radius, flattening, projection, code, wkt }: Crs): string | undefined {
  const isAsGiven = unit === 1 || unit === "degrees";
  if (wkt && isAsGiven) return wkt;
  if (!radius || (unit !== "degrees" && !projection)) return undefined;
  const [name, authority] = code && isAsGiven ? [`EPSG:${code}`, `,AUTHORITY["EPSG","${code}"]`] : ["unknown", ""];
  const figure = `SPHEROID["unknown",${radius},${flattening ? Number((1 / flattening).toPrecision(12)) : 0}]`;
  const body = `DATUM["unknown",${figure}],PRIMEM["Reference meridian",0],UNIT["degree",0.0174532925199433]`;
  if (!projection) return `GEOGCS["${name}",${body}${authority}]`;
  const { method, latitude, longitude, parallels, scale, east, north } = projection;
  const isSecant = parallels.length > 0;
  const kind = methods[method][1].replace(/[12]SP$/, isSecant ? "2SP" : "1SP");
  const isCentred = ["laea", "aea", "aeqd", "sinu"].includes(method);
  const isScaled = ["tmerc", "polar", "stere", "sterea"].includes(method) || kind.endsWith("1SP");
  const parameters = Object.entries({
    [isCentred ? "latitude_of_center" : "latitude_of_origin"]:
      method === "polar" ? (parallels[0] ?? latitude) : method === "sinu" ? undefined : latitude,
    [isCentred ? "longitude_of_center" : "central_meridian"]: longitude,
    standard_parallel_1: method === "polar" ? undefined : parallels[0],
    standard_parallel_2: method === "lcc" || method === "aea" ? (parallels[1] ?? parallels[0]) : undefined,
    scale_factor: isScaled ? scale : undefined,
    false_easting: east,
    false_northing: north,
  }).flatMap(([key, it]) => (it === undefined ? [] : `PARAMETER["${key}",${it}]`));
  return `PROJCS["${name}",GEOGCS["unknown",${body}],PROJECTION["${kind}"],${parameters},UNIT["metre",1]${authority}]`;
}
