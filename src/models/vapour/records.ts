/** The buffers of diffuse.wgsl: their layout, what goes in, and what a result takes from them. */
import type { KernelSource } from "../../device/device.ts";
import type { Fields } from "../../device/records.ts";
import { RecordLayout } from "../../device/records.ts";
import { interpolate } from "../../numerics/interpolation.ts";
import {
  iceProperties,
  marsAdsorbate,
  saturationPressure,
  vapourGasConstant,
  waterConstants,
} from "../../planet/water.ts";
import type { VapourPlan } from "./plan.ts";

/** At a time, in a cell. One past the last cell is the surface. */
export type Temperatures = (t: number, cell: number) => number;

export function recordsOf(cells: number) {
  return {
    cells,
    /** A front may have to cross every cell, a pass for each. */
    passes: cells + 40,
    input: new RecordLayout({ adsorbent: 1, stencil: 1, volume: cells, conductance: cells }),
    forcing: new RecordLayout({ step: 1, air: 1, temperature: cells }),
    state: new RecordLayout({ gained: 1, unsettled: 1, water: cells, density: cells, ice: cells }),
  };
}

export type Records = ReturnType<typeof recordsOf>;

export function kernelOf({ config }: VapourPlan, { cells, passes, input, forcing, state }: Records): KernelSource {
  return {
    shader: "vapour/diffuse",
    conditions: { ADSORBS: config.water.adsorption > 0 },
    constants: {
      CELLS: cells,
      ...waterConstants,
      ICE_DENSITY: iceProperties.warm.density,
      MOST_PASSES: passes,
      FORCING_LENGTH: forcing.length,
      ...forcing.constants("FORCING"),
      ...input.constants("INPUT"),
      ...state.constants("STATE"),
    },
  };
}

export function fillInputs(fields: Fields, { input: { offsets } }: Records, plan: VapourPlan): void {
  const { config, volumes, conductances, porosity } = plan;
  fields.set(offsets.adsorbent, config.water.adsorption / porosity);
  fields.set(offsets.stencil, config.numerics.stencil);
  for (const [j, volume] of volumes.entries()) {
    fields.set(offsets.volume + j, volume);
    fields.set(offsets.conductance + j, conductances[j]);
  }
}

export function fillState(fields: Fields, { state }: Records, plan: VapourPlan, temperature: Temperatures): void {
  const { initial, config, porosity } = plan;
  for (const [j, ice] of initial.ice.entries()) {
    const T = temperature(0, j);
    const pressure = Math.min(ice > 0 ? Infinity : initial.pressures[j], saturationPressure(T));
    const density = pressure / (vapourGasConstant * T);
    const film = (config.water.adsorption * marsAdsorbate(pressure, T)) / porosity;
    fields.set(state.offsets.water + j, density + film + ice);
    fields.set(state.offsets.density + j, density);
    fields.set(state.offsets.ice + j, ice);
  }
}

/** The result's variables at one time. */
export function observe(fields: Fields, { state }: Records, plan: VapourPlan, temperature: (cell: number) => number) {
  const { centres, volumes, depths, porosity } = plan;
  const [water, density, ice] = (["water", "density", "ice"] as const).map((it) =>
    centres.map((_, j) => fields.get(state.offsets[it] + j)),
  );
  const pressure = density.map((it, j) => it * vapourGasConstant * temperature(j));
  const adsorbate = pressure.map((it, j) => plan.config.water.adsorption * marsAdsorbate(it, temperature(j)));
  const sampled = (profile: number[]) => depths.map((z) => interpolate(centres, profile, z));
  const total = (profile: number[]) => porosity * profile.reduce((sum, it, j) => sum + it * volumes[j], 0);
  return {
    vapour_pressure: sampled(pressure),
    ice_density: sampled(ice),
    adsorbate_density: sampled(adsorbate),
    ice_mass: [total(ice)],
    water_mass: [total(water)],
    water_gained: [porosity * fields.get(state.offsets.gained)],
  };
}
