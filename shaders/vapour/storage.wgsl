// The water that a cubic metre of pore holds besides ice: vapour, and a film adsorbed on the grains.
import package::planet::water::VAPOUR_GAS_CONSTANT;
import package::real::real;

// kg/m³, and its derivative by the vapour density.
struct Storage { water: real, capacity: real }

// The isotherm of Martian soil is 42.6 (Kp / (1 + Kp))^0.48 kg/m³. `adsorbent` scales it, to the volume of the pores.
fn storage_at(density: real, T: real, adsorbent: real) -> Storage {
  @if(ADSORBS) {
    let affinity = 1.57e-8 * exp(2573.9 / max(T, 64.0)) * density * VAPOUR_GAS_CONSTANT * T;
    let film = adsorbent * 42.6 * pow(affinity / (1.0 + affinity), 0.48);
    return Storage(density + film, 1.0 + 0.48 * film / (density * (1.0 + affinity)));
  }
  @else { return Storage(density, 1.0); }
}
