// Water ice and its vapour, after Schorghofer (2022). src/planet/water.ts has the constants.
import constants::{SATURATION_A, SATURATION_B, VAPOUR_GAS_CONSTANT};
import package::real::real;

// Over ice, Pa. It is held at its value for 64 K below that, so that f32 does not underflow.
fn saturation_pressure(T: real) -> real {
  return exp(SATURATION_A - SATURATION_B / max(T, 64.0));
}

// kg/m³
fn vapour_density(pressure: real, T: real) -> real {
  return pressure / (VAPOUR_GAS_CONSTANT * T);
}

// The mean stay of a molecule on ice, s: a monolayer, 10¹⁹ m⁻², over the sublimation rate p / √(2π m k T).
fn residence_time(T: real) -> real {
  return 1.61092e-5 * sqrt(T) / saturation_pressure(T);
}
