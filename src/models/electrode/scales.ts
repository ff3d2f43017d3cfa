/** The units in which a disk or a band is solved. */
import { faraday } from "../../constants.ts";
import type { Experiment } from "./experiment.ts";
import { surfaceLaw } from "./kinetics.ts";
import { largestConcentration, reactingIn, type SurfaceReaction } from "./mechanism.ts";

export interface Scales {
  /** The radius, or half the width. */
  length: number;
  /** Of the most plentiful species. */
  diffusivity: number;
  time: number;
  concentration: number;
  /** The current that one electron gives when the gradient's integral, r dr or dx from 0 to 1, is 1. */
  current: number;
}

export function scalesOf({ cell, mechanism }: Experiment): Scales {
  const length = cell.shape === "band" ? cell.width / 2 : cell.radius;
  const { diffusivity } = reactingIn(mechanism).reduce((most, it) => (it.initial > most.initial ? it : most));
  const concentration = largestConcentration(mechanism);
  const breadth = cell.shape === "band" ? 2 * cell.length : 2 * Math.PI * length;
  return {
    length,
    diffusivity,
    time: length ** 2 / diffusivity,
    concentration,
    current: faraday * diffusivity * concentration * breadth,
  };
}

/** A transfer's law in these units, with its three factors adding up to 1 so that f32 can hold them. */
export function scaledLaw(transfer: SurfaceReaction, f: number, potential: number, { diffusivity, length }: Scales) {
  const law = surfaceLaw(transfer, f, potential);
  const resistance = Math.min((law.resistance * diffusivity) / length, 1e300);
  const sum = resistance + law.forward + law.backward;
  return { resistance: resistance / sum, forward: law.forward / sum, backward: law.backward / sum };
}
