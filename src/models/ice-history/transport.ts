/**
 * Moves ice by the yearly mean flux of vapour, J = -D η dρ/dz (Schorghofer 2010).
 *
 * The mean vapour density ρ is saturated wherever there is ice. Elsewhere nothing is stored, so J is constant and ρ
 * is straight in ∫ dz / (D η), unless that would exceed saturation, where pores start to fill. So ρ is the lower convex
 * hull of the saturation curve, pinned to the air and to every icy cell, and level towards the sealed bottom.
 */
import { areaBetween } from "../../solvers/ice/sphere.ts";
import type { Deposit } from "./deposit.ts";

export interface Forcing {
  /** Mean vapour density in the air, and at saturation, kg/m³. */
  air: number;
  saturation(z: number): number;
  /** Through dry soil, m²/s. */
  diffusivity(z: number): number;
  iceDensity: number;
}

/** In one step, the flow into a cell may take this share of its open pores. */
const largestFill = 0.2;
/** Pores are closed when this share of them is left. */
const closed = 1e-6;

export class Transport {
  private readonly deposit: Deposit;
  private readonly iceDensity: number;
  /** Point 0 is the air, and point j + 1 is cell j. Links lie above their points, s/m. */
  private readonly density: Float64Array;
  private readonly dryLinks: Float64Array;
  private readonly links: Float64Array;
  /** The points where vapour is saturated, and the resistance from the one before. */
  private readonly contacts: Int32Array;
  private readonly spans: Float64Array;
  /** Into each cell, and less what leaves it, in metres of ice a second. */
  private readonly inflow: Float64Array;
  private readonly gain: Float64Array;

  constructor(deposit: Deposit, { air, saturation, diffusivity, iceDensity }: Forcing) {
    const { widths, table, radius } = deposit;
    const points = () => new Float64Array(widths.length + 1);
    this.deposit = deposit;
    this.iceDensity = iceDensity;
    [this.density, this.dryLinks, this.links, this.spans] = [points(), points(), points(), points()];
    [this.inflow, this.gain] = [points(), points()];
    this.contacts = new Int32Array(widths.length + 1);
    this.density[0] = air;
    // A cell is reached through its dry thickness, since what lies above it has collapsed by the time it loses ice.
    for (let j = 0, top = 0; j < widths.length; top += deposit.thicknessOf(j++)) {
      const holdsTable = table > top && table < top + widths[j];
      this.density[j + 1] = saturation(Math.max(top + widths[j] / 2, holdsTable ? table : 0));
      const [above, centre] = [top - (widths[j - 1] ?? 0) / 2, top + widths[j] / 2];
      this.dryLinks[j + 1] = (centre - above) / diffusivity(top) / areaBetween(above, centre, radius);
    }
  }

  /** Steps on by at most `longest`, and empties at most one cell. Returns the time taken, and the ice that came from the air, m. */
  step(longest: number): { time: number; gained: number } {
    const { content, volumes, porosity } = this.deposit;
    const { inflow, gain } = this;
    this.constrictLinks();
    this.findFlows(this.findContacts());
    let time = longest;
    for (let j = 0; j < content.length; j++) {
      if (gain[j + 1] < 0 && content[j] > 0) time = Math.min(time, (content[j] * volumes[j]) / -gain[j + 1]);
      if (inflow[j + 1] > 0)
        time = Math.min(time, (largestFill * (porosity - content[j]) * volumes[j]) / inflow[j + 1]);
    }
    for (let j = 0; j < content.length; j++) {
      const changed = content[j] + (time * gain[j + 1]) / volumes[j];
      content[j] = changed > 1e-12 * content[j] ? changed : 0;
    }
    return { time, gained: -time * gain[0] };
  }

  /** η = (1 - filling)² is that of the cell which the vapour enters. So a full pore takes no more, but can empty. */
  private constrictLinks(): void {
    const { content, porosity } = this.deposit;
    const { links, density } = this;
    const constriction = (point: number) => {
      const open = 1 - content[point - 1] / porosity;
      return open > closed ? open * open : 0;
    };
    links.set(this.dryLinks);
    for (let point = 1, above = 0; point < links.length; point++) {
      if (content[point - 1] === 0) continue;
      if (density[above] > density[point]) links[point] /= constriction(point);
      else if (above > 0) links[above + 1] /= constriction(above);
      above = point;
    }
  }

  /** Andrew's monotone chain, which may drop only dry points. Returns the last contact's position. */
  private findContacts(): number {
    const { content } = this.deposit;
    const { contacts, spans, density, links } = this;
    let last = 0;
    const slopeTo = (point: number, from: number, span: number) => (density[point] - density[contacts[from]]) / span;
    const isDryAbove = (slope: number) =>
      last > 0 && content[contacts[last] - 1] === 0 && slopeTo(contacts[last], last - 1, spans[last]) >= slope;
    for (let point = 1; point < links.length; point++) {
      let span = links[point];
      while (isDryAbove(slopeTo(point, last, span))) span += spans[last--];
      contacts[++last] = point;
      spans[last] = span;
    }
    while (isDryAbove(0)) last--;
    return last;
  }

  private findFlows(last: number): void {
    const { contacts, spans, density, inflow, gain } = this;
    inflow.fill(0);
    gain.fill(0);
    for (let i = 1; i <= last; i++) {
      const [upper, lower] = [contacts[i - 1], contacts[i]];
      const downward = (density[upper] - density[lower]) / spans[i] / this.iceDensity;
      gain[upper] -= downward;
      gain[lower] += downward;
      inflow[downward > 0 ? lower : upper] += Math.abs(downward);
    }
  }
}
