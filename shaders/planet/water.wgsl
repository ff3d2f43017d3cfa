// Water ice and its vapour, after Schorghofer (2022).
import package::real::real;

// Boltzmann's constant over the mass of a molecule, J/(kg K).
const VAPOUR_GAS_CONSTANT = 461.53;

// Over ice, Pa. It is held at its value for 64 K below that, so that f32 does not underflow.
fn saturation_pressure(T: real) -> real {
  return exp(28.9074 - 6143.7 / max(T, 64.0));
}

// kg/m³
fn vapour_density(pressure: real, T: real) -> real {
  return pressure / (VAPOUR_GAS_CONSTANT * T);
}

// The mean stay of a molecule on ice, s: a monolayer, 10¹⁹ m⁻², over the sublimation rate p / √(2π m k T).
fn residence_time(T: real) -> real {
  return 1.61092e-5 * sqrt(T) / saturation_pressure(T);
}
