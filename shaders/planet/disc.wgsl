// A uniform disc behind a straight edge.
import package::math::elementary::arcsine;
import package::real::{real, PI};

// The share of a disc that shows when its centre is c radii above a straight edge.
fn showing(c: real) -> real {
  return saturate(0.5 + (c * sqrt(1.0 - c * c) + arcsine(c)) / PI);
}

// The integral of that over c, for any c.
fn showing_integral(height: real) -> real {
  let c = clamp(height, -1.0, 1.0);
  let half_chord = sqrt(1.0 - c * c);
  return 0.5 * c + (c * arcsine(c) + half_chord * (2.0 + c * c) / 3.0) / PI + max(height - 1.0, 0.0);
}

// How far the middle of what shows lies above the disc's centre, in radii.
fn centroid(height: real) -> real {
  let c = clamp(height, -0.99, 1.0);
  let chord_squared = 1.0 - c * c;
  return 2.0 * chord_squared * sqrt(chord_squared) / (3.0 * PI * showing(c));
}
