// One ballistic hop over a sphere, on the exact ellipse. Lengths are in radii and speeds in escape speeds.
import package::math::elementary::arctangent2;
import package::real::real;

struct Velocity { east: real, north: real, up: real }

// The sine and cosine of a latitude.
struct Parallel { sine: real, cosine: real }

// `arc` is the range. `eastward` is the change of longitude, in a frame that does not turn.
struct Hop { time: real, arc: real, landing: Parallel, eastward: real }

fn speed_squared(v: Velocity) -> real {
  return v.east * v.east + v.north * v.north + v.up * v.up;
}

// For a speed below 1. No step loses digits, however slow or steep the launch.
fn hop(start: Parallel, v: Velocity) -> Hop {
  let energy = speed_squared(v);
  let level_squared = v.east * v.east + v.north * v.north;
  let root = sqrt(1.0 - energy);
  let s = 2.0 * root * v.up;
  let time = (arctangent2(s, 1.0 - 2.0 * energy) + s) / (root * root * root);

  // Half the arc has the tangent a / b, which gives the whole arc's cosine, and its sine over the level speed.
  let a = 2.0 * sqrt(level_squared) * v.up;
  let b = 1.0 - 2.0 * level_squared;
  let scale = 1.0 / max(a * a + b * b, 1e-30);
  let cosine = (b * b - a * a) * scale;
  let reach = 4.0 * v.up * b * scale;
  let outward = cosine * start.cosine - reach * v.north * start.sine;
  let across = reach * v.east;
  let landing = Parallel(cosine * start.sine + reach * v.north * start.cosine, sqrt(outward * outward + across * across));
  return Hop(time, 2.0 * arctangent2(a, b), landing, arctangent2(across, outward));
}
