/** The electrode's geometry and circuit, with the keys that each shape takes. */
import { SceneProblem, show } from "../../scene/problem.ts";
import type { ElectrodeKeys } from "./schema.ts";
import { usual } from "./schema.ts";

export type Shape = ElectrodeKeys["shape"];
type Size = Exclude<keyof ElectrodeKeys, "shape" | "velocityProfile" | "lattice">;

/** Sizes that the shape does not have are 0. The angular velocity is in rad/s. `domain` is the radius of an array's cell. */
export type Cell = Pick<ElectrodeKeys, "shape" | "velocityProfile"> &
  Record<Exclude<Size, "rotationRate" | "pitch" | "count"> | "domain", number>;

interface Form {
  needs: Size[];
  takes: Size[];
  /** A round electrode is given by its radius or by its area, which is this times the radius squared. */
  areaFactor?: number;
  /** The first is the default. */
  profiles?: ElectrodeKeys["velocityProfile"][];
}

const circuit: Size[] = ["resistance", "capacitance"];
const layered: Size[] = [...circuit, "wall", "diffusionLayer"];
const inlaid: Size[] = [...circuit, "recess", "protrusion", "pitch", "count"];
/** In radii. Beyond these the conformal map crowds a side into too few points. */
const farthest = { recess: 100, protrusion: 10 };
const forms: Record<Shape, Form> = {
  plane: { needs: [], takes: [...layered, "film"], areaFactor: Math.PI },
  sphere: { needs: [], takes: [...layered, "film"], areaFactor: 4 * Math.PI },
  hemisphere: { needs: [], takes: [...layered, "film"], areaFactor: 2 * Math.PI },
  cylinder: { needs: ["radius", "length"], takes: [...layered, "film"] },
  "rotating-disk": {
    needs: [],
    takes: [...circuit, "film", "rotationRate", "angularVelocity", "viscosity"],
    areaFactor: Math.PI,
    profiles: ["levich", "cochran"],
  },
  disk: { needs: [], takes: inlaid, areaFactor: Math.PI },
  band: { needs: ["width", "length"], takes: inlaid },
  "wall-jet": { needs: ["flowRate", "jetDiameter"], takes: ["viscosity", "jetConstant"], areaFactor: Math.PI },
  channel: { needs: ["flowRate", "height", "width", "length"], takes: [], profiles: ["parabolic", "linear"] },
};

const refuse = (key: string, message: string) => new SceneProblem(["electrode", key], message);

function accepts({ needs, takes, areaFactor }: Form, key: string): boolean {
  return [...needs, ...takes, ...(areaFactor ? ["area", "radius"] : [])].includes(key);
}

function checkOneOf(keys: ElectrodeKeys, first: Size, second: Size, needed: boolean): void {
  if (keys[first] && keys[second]) throw refuse(second, `is given as well as ${first}. Keep one of the two.`);
  if (needed && !keys[first] && !keys[second]) throw refuse(first, `is missing. Add it, or ${second}.`);
}

function checkKeys(keys: ElectrodeKeys): void {
  const { shape, velocityProfile, lattice, ...sizes } = keys;
  const form = forms[shape];
  const [stray] = Object.entries(sizes).find(([key, value]) => value && !accepts(form, key)) ?? [];
  if (stray) {
    const shapes = Object.keys(forms).filter((it) => accepts(forms[it as Shape], stray));
    throw refuse(stray, `is not supported on a ${shape}. Remove it, or use one of the shapes ${shapes.join(", ")}.`);
  }
  const missing = form.needs.find((it) => !keys[it]);
  if (missing) throw refuse(missing, `is missing. A ${shape} needs ${form.needs.join(", ")}.`);
  if (velocityProfile && !form.profiles?.includes(velocityProfile))
    throw refuse(
      "velocityProfile",
      `does not suit a ${shape}. ${form.profiles ? `Use ${form.profiles.join(" or ")}.` : "Remove it."}`,
    );
  checkOneOf(keys, "radius", "area", form.areaFactor !== undefined);
  checkOneOf(keys, "rotationRate", "angularVelocity", shape === "rotating-disk");
  checkOneOf(keys, "wall", "diffusionLayer", false);
  checkOneOf(keys, "recess", "protrusion", false);
  if (lattice && !(keys.pitch && shape === "disk"))
    throw refuse("lattice", "is for an array of disks. Add pitch, or remove it.");
  if (keys.count && !keys.pitch) throw refuse("count", "is for an array. Add pitch, or remove it.");
}

export function isCurved({ shape }: Cell): boolean {
  return shape === "sphere" || shape === "hemisphere" || shape === "cylinder";
}

export function cellOf(keys: ElectrodeKeys): Cell {
  checkKeys(keys);
  const { shape, width = 0, length = 0, wall = 0, diffusionLayer = 0, film = 0, rotationRate = 0 } = keys;
  const {
    flowRate = 0,
    jetDiameter = 0,
    jetConstant = usual.jetConstant,
    height = 0,
    viscosity = usual.viscosity,
  } = keys;
  const { areaFactor, profiles } = forms[shape];
  const radius = keys.radius ?? Math.sqrt((keys.area ?? 0) / (areaFactor ?? 1));
  const { recess = 0, protrusion = 0, pitch = 0, count = 1 } = keys;
  const half = radius || width / 2;
  // The diffusion domain has the area that the lattice gives each disk.
  const domain =
    pitch * (shape === "band" ? 0.5 : Math.sqrt((keys.lattice === "hexagonal" ? Math.sqrt(0.75) : 1) / Math.PI));
  if (pitch > 0 && !(pitch > 2.02 * half && pitch < 1e6 * half))
    throw refuse(
      "pitch",
      `must lie between ${show(2.02 * half)} m, where neighbours nearly touch, and ${show(1e6 * half)} m.`,
    );
  for (const [key, most] of Object.entries(farthest))
    if ((keys[key as Size] ?? 0) > most * half)
      throw refuse(key, `is more than the limit of ${show(most * half)} m at this size. Lessen it.`);
  const side = protrusion * (shape === "band" ? 2 * length : 2 * Math.PI * radius);
  const area = keys.area ?? (areaFactor ? areaFactor * radius ** 2 : length * (width || 2 * Math.PI * radius));
  const cell: Cell = {
    shape,
    resistance: keys.resistance,
    capacitance: keys.capacitance,
    radius,
    area: count * (area + side),
    recess,
    protrusion,
    domain,
    width,
    length,
    wall,
    diffusionLayer,
    film,
    flowRate,
    jetDiameter,
    jetConstant,
    height,
    viscosity,
    angularVelocity: 2 * Math.PI * (rotationRate + (keys.angularVelocity ?? 0) / 360),
    velocityProfile: keys.velocityProfile ?? profiles?.[0],
  };
  if (isCurved(cell) && film > radius)
    throw refuse("film", "is thicker than the radius. For a whole drop, make them equal.");
  return cell;
}
