// The radiation that a cell receives and passes on (Schorghofer 2022, equations 5.10 to 5.12). All is in W/m².
// A dispatch may cover several steps, and each has a slot.
import constants::{LIGHT_FIELDS, LIGHT_DIRECT, LIGHT_COSINE, LIGHT_SKY, LIGHT_INFRARED, VIEW_LAND, VIEW_RECIPROCITY};
import package::column::surface::Radiation;
import package::math::elementary::arccosine;
import package::real::real;
import package::terrain::map::{LEVEL_CELL, place};

@group(0) @binding(12) var<storage, read> light: array<real>;
@group(0) @binding(13) var<storage, read> views: array<real>;
// Visible and infrared side by side, since a sightline reads both.
@group(0) @binding(14) var<storage, read_write> leaving: array<real>;
// With view factors, two fields of the map. With horizons alone, what leaves level ground in each slot.
@group(0) @binding(15) var<storage, read_write> arriving: array<real>;

// The albedos for the Sun's beam and for diffuse light.
struct Colour { beam: real, diffuse: real, emissivity: real }

struct Budget { absorbed: real, reflected: Radiation }

fn light_on(cell: u32, slot: u32, field: u32) -> real {
  return light[place(slot * LIGHT_FIELDS + field, cell)];
}

// Degrees.
fn incidence_on(cell: u32, slot: u32) -> real {
  return degrees(arccosine(light_on(cell, slot, LIGHT_COSINE)));
}

fn from_land(cell: u32, slot: u32) -> Radiation {
  @if(VIEW_FACTORS) { return Radiation(arriving[place(0u, cell)], arriving[place(1u, cell)]); }
  @elif(LEVEL_LAND) {
    let view = views[place(VIEW_LAND, cell)];
    return Radiation(view * arriving[2u * slot], view * arriving[2u * slot + 1u]);
  }
  @else { return Radiation(0.0, 0.0); }
}

fn budget_of(cell: u32, slot: u32, colour: Colour) -> Budget {
  let land = from_land(cell, slot);
  let direct = light_on(cell, slot, LIGHT_DIRECT);
  let diffuse = land.visible + light_on(cell, slot, LIGHT_SKY);
  let infrared = land.infrared + light_on(cell, slot, LIGHT_INFRARED);
  let reflected = Radiation(colour.beam * direct + colour.diffuse * diffuse, (1.0 - colour.emissivity) * infrared);
  return Budget((direct + diffuse - reflected.visible) + colour.emissivity * infrared, reflected);
}

fn send(cell: u32, slot: u32, budget: Budget, emitted: real) {
  @if(VIEW_FACTORS) {
    let reciprocity = views[place(VIEW_RECIPROCITY, cell)];
    leaving[2u * cell] = reciprocity * budget.reflected.visible;
    leaving[2u * cell + 1u] = reciprocity * (budget.reflected.infrared + emitted);
  }
  @if(LEVEL_LAND) if (cell == LEVEL_CELL) {
    arriving[2u * slot] = budget.reflected.visible;
    arriving[2u * slot + 1u] = budget.reflected.infrared + emitted;
  }
}
