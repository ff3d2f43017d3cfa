// Points along one azimuth. They lie at the same offsets from every cell, so neighbouring invocations read
// neighbouring heights. Each lies between two cells, and takes `weight` of the second.
import constants::{MAP_COLUMNS, MAP_ROWS, TAP_FIELDS, TAP_FIRST, TAP_SECOND, TAP_WEIGHT, TAP_DISTANCE};
import package::real::real;

@group(0) @binding(11) var<storage, read> taps: array<real>;

struct Tap { first: vec2i, second: vec2i, weight: real, distance: real }

fn tap_at(index: u32) -> Tap {
  let at = index * TAP_FIELDS;
  let first = vec2(i32(taps[at + TAP_FIRST]), i32(taps[at + TAP_FIRST + 1u]));
  let second = vec2(i32(taps[at + TAP_SECOND]), i32(taps[at + TAP_SECOND + 1u]));
  return Tap(first, second, taps[at + TAP_WEIGHT], taps[at + TAP_DISTANCE]);
}

fn spans(at: u32, first: i32, second: i32, length: i32) -> bool {
  return i32(at) >= -min(first, second) && i32(at) < length - max(first, second);
}

fn has_row(tap: Tap, row: u32) -> bool {
  return spans(row, tap.first.y, tap.second.y, MAP_ROWS);
}

fn has_column(tap: Tap, column: u32) -> bool {
  return spans(column, tap.first.x, tap.second.x, MAP_COLUMNS);
}

fn shifted(cell: u32, by: vec2i) -> u32 {
  return cell + u32(by.y * MAP_COLUMNS + by.x);
}

// The tangent of a point's elevation. `curvature` is 1 / 2R, and the body falls away by that times distance².
fn tangent_to(rise: real, distance: real, curvature: real) -> real {
  return rise / distance - curvature * distance;
}
