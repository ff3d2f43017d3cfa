// A thin atmosphere like that of Mars, after Kieffer et al. (1977) and Schorghofer (2022), equations 1.13 to 1.15.
import constants::{CHANNEL_PRESSURE, CHANNEL_SOLAR_FLUX, INPUT_AIR_INFRARED, INPUT_AIR_SCATTERING, INPUT_UP};
import constants::{LOWEST_SINE, POLAR_NIGHT};
import package::column::radiation::emitted;
import package::column::records::{own, own_vector};
import package::column::timeline::{Moment, at_moment};
import package::real::real;

// The share of the beam that reaches the ground, and what level ground gets from the sky, W/m².
struct Skylight { transmission: real, scattered: real, infrared: real }

// Over its yearly mean.
fn pressure_ratio(moment: Moment) -> real {
  @if(SEASONAL_PRESSURE) { return at_moment(moment, CHANNEL_PRESSURE); }
  @else { return 1.0; }
}

// `beam` is the sunlight above the air, or 0 at night.
fn skylight(moment: Moment, sun: vec3<real>, beam: real) -> Skylight {
  let up = own_vector(INPUT_UP);
  let shares = pressure_ratio(moment) * vec2(own[INPUT_AIR_INFRARED], own[INPUT_AIR_SCATTERING]);
  let noon = up.x * sqrt(max(1.0 - sun.z * sun.z, 0.0)) + up.z * sun.z;
  return Skylight(
    pow(1.0 - shares.x - shares.y, 1.0 / max(dot(up, sun), LOWEST_SINE)),
    0.5 * shares.y * beam,
    shares.x * max(at_moment(moment, CHANNEL_SOLAR_FLUX) * noon, emitted(1.0, POLAR_NIGHT)),
  );
}
