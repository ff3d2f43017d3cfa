// The balance of a radiating surface: absorbed = emitted + taken up by the ground.
import package::column::ground::Uptake;
import package::real::real;
import package::stefan_boltzmann::STEFAN_BOLTZMANN;

// Halley's method leaves a relative error of 1.25 d³ after a relative change d.
@if(F64) const SETTLED = 1e-4;
@else const SETTLED = 5e-3;
const MOST_CORRECTIONS = 24u;

fn emitted(emissivity: real, T: real) -> real {
  return emissivity * STEFAN_BOLTZMANN * (T * T) * (T * T);
}

// One correction to the surface's deviation x from `base`.
fn correction(uptake: Uptake, absorbed: real, emissivity: real, base: real, x: real) -> real {
  let T = max(base + x, 0.0);
  let bend = emissivity * STEFAN_BOLTZMANN * T * T;
  let surplus = (uptake.flow - uptake.admittance * x) + (absorbed - bend * T * T);
  let slope = uptake.admittance + 4.0 * bend * T;
  @if(IMPLICIT_EMISSION) { return surplus * slope / max(slope * slope + 6.0 * bend * surplus, 0.5 * slope * slope); }
  @elif(LAGGED_EMISSION) { return surplus / uptake.admittance; }
  @else { return surplus / slope; }
}

// The deviation that balances the surface. The linearised and the lagged emission stop at the first correction.
fn balance(uptake: Uptake, absorbed: real, emissivity: real, base: real, guess: real) -> real {
  var change = correction(uptake, absorbed, emissivity, base, guess);
  var x = guess + change;
  @if(IMPLICIT_EMISSION) for (var n = 1u; n < MOST_CORRECTIONS && abs(change) > SETTLED * abs(base + x); n++) {
    change = correction(uptake, absorbed, emissivity, base, x);
    x += change;
  }
  return x;
}
