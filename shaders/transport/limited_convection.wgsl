// Convection between finite volumes round the nodes. Koren's limiter gives each volume a value at either edge, and the
// jumps between edges are split by the direction of the flow (Engquist and Osher). Every term is an integral of v over
// u, so their sum is a difference of the flux ∫ v du, and shocks move at the right speed.
import generated::{diffusivity, velocity};
import package::line::record::{Place, load};
import package::real::real;
import package::transport::equation::{
  Values, carried_share, entry, is_end, is_held, neighbour, own_value, values_at, with_own_value,
};

// The values at a node, and its own field's at the two edges of its volume.
struct Volume { u: Values, left: real, right: real }

// How far the edge that faces `ahead` lies from the node's value. Koren's is third order where u is smooth.
// Under a flux that is not convex it would sharpen a shock beyond the one that physics selects, so minmod stands in.
fn edge_rise(behind: real, ahead: real) -> real {
  @if(NON_CONVEX) let smooth_rise = 0.5 * select(ahead, behind, abs(behind) < abs(ahead));
  @else let smooth_rise = (behind + 2.0 * ahead) * (1.0 / 6.0);
  return clamp(smooth_rise, min(max(behind, ahead), 0.0), max(min(behind, ahead), 0.0));
}

fn volume_at(at: Place, values: u32, i: u32) -> Volume {
  let u = values_at(at.me, values, i);
  let value = own_value(u, at.field);
  let behind = value - load(at.me, entry(values, at.field, neighbour(i, -1)));
  let ahead = load(at.me, entry(values, at.field, neighbour(i, 1))) - value;
  if (!is_end(i)) { return Volume(u, value - edge_rise(ahead, behind), value + edge_rise(behind, ahead)); }
  let end = Place(at.me, at.field, 2u * i, at.stage);
  let share = select(carried_share(velocity(end, u), max(diffusivity(end, u), 0.0)), 1.0, is_held(at.field, i));
  return Volume(u, value - 0.5 * share * behind, value + 0.5 * share * ahead);
}

fn by_direction(v: real) -> vec2<real> {
  return vec2(max(v, 0.0), min(v, 0.0));
}

// The means of v's forward and backward parts while the own field goes from `start` to `end`, by Gauss's three points.
fn mean_velocity(at: Place, u: Values, start: real, end: real) -> vec2<real> {
  let middle = 0.5 * (start + end);
  let central = by_direction(velocity(at, with_own_value(u, at.field, middle)));
  @if(!NONLINEAR_VELOCITY) return central;
  @else {
    let reach = 0.3872983346207417 * (end - start);
    let low = by_direction(velocity(at, with_own_value(u, at.field, middle - reach)));
    let high = by_direction(velocity(at, with_own_value(u, at.field, middle + reach)));
    return (8.0 / 18.0) * central + (5.0 / 18.0) * (low + high);
  }
}
