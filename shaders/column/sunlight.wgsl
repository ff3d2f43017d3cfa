// Where the Sun stands for a member, and when its light switches on or off.
// Directions are in the body's frame: x through the site's meridian, y to the west, z to the north pole.
import constants::{CHANNEL_SUN, CHANNEL_SOLAR_FLUX, CHANNEL_DAY_PHASE};
import constants::{INPUT_UP, INPUT_NORMAL, INPUT_ECLIPSE_PHASE, INPUT_ECLIPSE_HALF_WIDTH};
import package::column::records::{own, own_vector, run};
import package::column::stepping::{JUMP_PLACES, NO_JUMP, on_jump_grid};
import package::column::timeline::{Moment, at_knot, at_moment};
import package::real::real;

// A slope that meets the Sun on the horizon with a larger cosine than this has a jump in its sunlight.
const SUDDEN_COSINE = 2e-3;

// One row of the schedule. The places are fractions of it.
struct Daylight {
  up_before: bool,
  up_after: bool,
  horizon: real,
  eclipse: vec2<real>,
  // The horizon and the two ends of the eclipse, where they are jumps.
  jumps: vec3<real>,
}

fn sun_at_knot(knot: u32) -> vec3<real> {
  return vec3(at_knot(knot, CHANNEL_SUN), at_knot(knot, CHANNEL_SUN + 1u), at_knot(knot, CHANNEL_SUN + 2u));
}

fn sun_direction(moment: Moment) -> vec3<real> {
  return mix(sun_at_knot(moment.row + 1u), sun_at_knot(moment.row), 1.0 - moment.fraction);
}

// `length` is the row's, in nominal steps.
fn daylight_in(row: u32, length: real) -> Daylight {
  let before = dot(own_vector(INPUT_UP), sun_at_knot(row));
  let after = dot(own_vector(INPUT_UP), sun_at_knot(row + 1u));
  var light = Daylight(before > 0.0, after > 0.0, 1.0, vec2(NO_JUMP), vec3(NO_JUMP));
  if (light.up_before != light.up_after) {
    light.horizon = on_jump_grid(before / (before - after));
    let cosine = dot(own_vector(INPUT_NORMAL), sun_direction(Moment(row, light.horizon)));
    if (cosine > SUDDEN_COSINE) { light.jumps.x = light.horizon; }
  }
  @if(ECLIPSES) if (light.up_before || light.up_after) {
    let turns = at_knot(row, CHANNEL_DAY_PHASE) - own[INPUT_ECLIPSE_PHASE];
    let half_width = own[INPUT_ECLIPSE_HALF_WIDTH];
    let ends = (vec2(-half_width, half_width) - (turns - round(turns))) * (run.steps_per_day / length);
    let placed = vec2(on_jump_grid(ends.x), on_jump_grid(ends.y));
    // Rounding can put an end just past one row and just before the next.
    light.eclipse = select(placed, max(placed, vec2<real>(0.0)), placed > vec2(-8.0 / JUMP_PLACES));
    light.jumps = vec3(light.jumps.x, select(light.eclipse, vec2(NO_JUMP), light.eclipse > vec2(1.0)));
  }
  return light;
}

// W/m² facing the Sun. A step that ends on a jump sees the light from before it.
fn beam(light: Daylight, moment: Moment) -> real {
  let up = select(light.up_after, light.up_before, moment.fraction <= light.horizon);
  let eclipsed = moment.fraction > light.eclipse.x && moment.fraction <= light.eclipse.y;
  return select(0.0, at_moment(moment, CHANNEL_SOLAR_FLUX), up && !eclipsed);
}
