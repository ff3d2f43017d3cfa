// The water that a cubic metre of pore holds besides ice: vapour, and a film adsorbed on the grains.
import constants::{SOIL_AFFINITY, SOIL_HEAT, SOIL_POWER, SOIL_SCALE, VAPOUR_GAS_CONSTANT};
import package::real::real;

// kg/m³, and its derivative by the vapour density.
struct Storage { water: real, capacity: real }

// `adsorbent` scales the isotherm of Martian soil to the volume of the pores.
fn storage_at(density: real, T: real, adsorbent: real) -> Storage {
  @if(ADSORBS) {
    let affinity = SOIL_AFFINITY * exp(SOIL_HEAT / max(T, 64.0)) * density * VAPOUR_GAS_CONSTANT * T;
    let film = adsorbent * SOIL_SCALE * pow(affinity / (1.0 + affinity), SOIL_POWER);
    return Storage(density + film, 1.0 + SOIL_POWER * film / (density * (1.0 + affinity)));
  }
  @else { return Storage(density, 1.0); }
}
