// The balance of a radiating surface: absorbed = emitted + taken up by the ground.
import package::column::ground::Uptake;
import package::real::real;

const STEFAN_BOLTZMANN = 5.670374419e-8;

// Newton's error after a relative change d is 1.5 d².
@if(F64) const SETTLED = 1e-6;
@else const SETTLED = 3e-4;
@if(IMPLICIT_EMISSION) const NEWTON_STEPS = 12u;
@else const NEWTON_STEPS = 1u;

fn emitted(emissivity: real, T: real) -> real {
  return emissivity * STEFAN_BOLTZMANN * (T * T) * (T * T);
}

// The surface's deviation from `base`, by Newton's method from the deviation `guess`. One step of it is the
// linearised emission, and one without the derivative the lagged.
fn balance(uptake: Uptake, absorbed: real, emissivity: real, base: real, guess: real) -> real {
  let supplied = uptake.flow + absorbed;
  var x = guess;
  for (var n = 0u; n < NEWTON_STEPS; n++) {
    let T = max(base + x, 0.0);
    let radiating = emissivity * STEFAN_BOLTZMANN * T * T * T;
    @if(LAGGED_EMISSION) let slope = uptake.admittance;
    @else let slope = uptake.admittance + 4.0 * radiating;
    let change = (supplied - uptake.admittance * x - radiating * T) / slope;
    x += change;
    if (!(abs(change) > SETTLED * T)) { break; }
    // From far below, Newton overshoots. The root is no hotter than if all that is supplied were emitted.
    @if(IMPLICIT_EMISSION) if (change > 0.25 * T && emissivity > 0.0) {
      let ceiling = sqrt(sqrt(max(supplied + uptake.admittance * base, 0.0) / (emissivity * STEFAN_BOLTZMANN)));
      x = min(x, ceiling - base);
    }
  }
  return x;
}
