// Points along one azimuth. They lie at the same offsets from every cell, so neighbouring invocations read
// neighbouring heights. Each lies between two cells, and takes `weight` of the second.
import constants::{TAP_FIELDS, TAP_FIRST, TAP_SECOND, TAP_COLUMNS, TAP_ROWS};
import package::real::real;

// Offsets wrap round, so that adding one can go backwards.
@group(0) @binding(8) var<storage, read> tap_cells: array<u32>;
// The weight and the distance.
@group(0) @binding(9) var<storage, read> tap_places: array<real>;

struct Tap { first: u32, second: u32, weight: real, distance: real }

fn tap_at(index: u32) -> Tap {
  let at = index * TAP_FIELDS;
  return Tap(tap_cells[at + TAP_FIRST], tap_cells[at + TAP_SECOND], tap_places[2u * index], tap_places[2u * index + 1u]);
}

// A tap is on the map for a range of rows and of columns, each given by its start and its length.
fn has_row(index: u32, row: u32) -> bool {
  return row - tap_cells[index * TAP_FIELDS + TAP_ROWS] < tap_cells[index * TAP_FIELDS + TAP_ROWS + 1u];
}

fn has_column(index: u32, column: u32) -> bool {
  return column - tap_cells[index * TAP_FIELDS + TAP_COLUMNS] < tap_cells[index * TAP_FIELDS + TAP_COLUMNS + 1u];
}

// The tangent of a point's elevation. `curvature` is 1 / 2R, and the body falls away by that times distance².
fn tangent_to(rise: real, distance: real, curvature: real) -> real {
  return rise / distance - curvature * distance;
}
