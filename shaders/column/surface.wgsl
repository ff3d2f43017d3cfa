// The radiation that a surface absorbs, and what it sends on to a slope above it.
import constants::{CHANNEL_SOLAR_FLUX, INPUT_PLANET, INPUT_PLANET_REFLECTION, INPUT_PLANET_INFRARED, INPUT_UP};
import generated::{albedo, surface_flux};
import package::column::records::{own, own_vector};
import package::column::sunlight::{Daylight, beam, sun_direction};
import package::column::timeline::{Moment, at_moment};
import package::math::elementary::arccosine;
import package::real::{real, PI};

// Diffuse light meets the albedo of this incidence, in degrees, whose cosine is the mean over a hemisphere.
const DIFFUSE_INCIDENCE = 60.0;

// W/m²
struct Radiation { visible: real, infrared: real }

struct Exposure { absorbed: real, reflected: real }

fn albedo_at(moment: Moment, incidence: real, T: real) -> real {
  return saturate(albedo(moment, incidence, T));
}

// From a planet fixed in the sky. Its reflected light follows the phase law of a Lambert sphere.
fn planetshine(moment: Moment, normal: vec3<real>) -> Radiation {
  let planet = own_vector(INPUT_PLANET);
  let facing = select(0.0, max(dot(normal, planet), 0.0), dot(own_vector(INPUT_UP), planet) > 0.0);
  let c = clamp(-dot(planet, sun_direction(moment)), -1.0, 1.0);
  let phase = (sqrt(1.0 - c * c) + (PI - arccosine(c)) * c) / PI;
  let reflected = own[INPUT_PLANET_REFLECTION] * at_moment(moment, CHANNEL_SOLAR_FLUX) * phase;
  return Radiation(facing * reflected, facing * own[INPUT_PLANET_INFRARED]);
}

// `land` is the diffuse radiation that arrives from other ground.
fn expose(light: Daylight, moment: Moment, normal: vec3<real>, land: Radiation, emissivity: real, T: real) -> Exposure {
  var exposure = Exposure(surface_flux(moment), 0.0);
  @if(SUNLIT) {
    let cosine = saturate(dot(normal, sun_direction(moment)));
    let direct = beam(light, moment) * cosine;
    exposure.reflected = direct * albedo_at(moment, degrees(arccosine(cosine)), T);
    exposure.absorbed += direct - exposure.reflected;
  }
  @if(LEVEL_GROUND || PLANETSHINE) {
    var diffuse = land;
    @if(PLANETSHINE) {
      let shine = planetshine(moment, normal);
      diffuse = Radiation(land.visible + shine.visible, land.infrared + shine.infrared);
    }
    exposure.absorbed += (1.0 - albedo_at(moment, DIFFUSE_INCIDENCE, T)) * diffuse.visible + emissivity * diffuse.infrared;
  }
  return exposure;
}
