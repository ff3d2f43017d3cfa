// Where cells lie in memory. src/models/grid/device/lattice.ts describes the layout.
import constants::{
  SHAPE_COLOUR_LENGTH, SHAPE_FIRST, SHAPE_HALO, SHAPE_REACHES, SHAPE_SIZES, SHAPE_SLOTS, SHAPE_STRIDES,
};
import package::real::real;

@group(0) @binding(1) var<storage, read_write> cells: array<real>;
@group(0) @binding(2) var<storage, read> shape: array<u32>;

// A cell lies at slot + start, and the next along x at slot + across, in the other colour. `span` is the length of a
// field. Only the slot differs between invocations, so the rest of an address is worked out once.
struct Cell { slot: u32, start: u32, across: u32, span: u32 }

// Where a diverging value stops. It must stay finite, since other members multiply it by a conductance of zero.
const RUNAWAY = 1e15;

fn bounded(x: real) -> real {
  return max(-RUNAWAY, min(RUNAWAY, x));
}

// A whole number of workgroups, so a kernel over every slot needs no test for the end.
fn slot_count() -> u32 {
  return shape[SHAPE_SLOTS];
}

fn size_along(axis: u32) -> u32 {
  return shape[SHAPE_SIZES + axis];
}

fn stride_along(axis: u32) -> u32 {
  return shape[SHAPE_STRIDES + axis];
}

fn cell_in(slot: u32, colour: u32, member: u32) -> Cell {
  let length = shape[SHAPE_COLOUR_LENGTH];
  let start = shape[SHAPE_HALO] + member * slot_count();
  return Cell(slot, start + colour * length, start + (1u - colour) * length + colour, 2u * length);
}

fn number_of(x: u32, y: u32, z: u32) -> u32 {
  return x + (y * stride_along(1u) + z * stride_along(2u));
}

// Whether the cell of this number belongs to this slab.
fn owns(number: u32) -> bool {
  return (number >> 1u) - shape[SHAPE_FIRST] < slot_count();
}

fn cell_numbered(number: u32, member: u32) -> Cell {
  return cell_in((number >> 1u) - shape[SHAPE_FIRST], number & 1u, member);
}

// With LANES the slot is the member, and the next cell lies `across` further on. device/lanes.ts describes that layout.
fn lane_stride() -> u32 {
  return shape[SHAPE_SLOTS];
}

fn cell_along(member: u32, index: u32) -> Cell {
  let row = shape[SHAPE_COLOUR_LENGTH];
  return Cell(member, (index + 1u) * row, row, lane_stride());
}

// Neighbours can be read and written, but not asked for their own neighbours.
@if(LANES) fn above(cell: Cell, direction: u32) -> Cell {
  return Cell(cell.slot, cell.start + cell.across, 0u, cell.span);
}
@else fn above(cell: Cell, direction: u32) -> Cell {
  return Cell(cell.slot, cell.across + shape[SHAPE_REACHES + direction], 0u, cell.span);
}

@if(LANES) fn below(cell: Cell, direction: u32) -> Cell {
  return Cell(cell.slot, cell.start - cell.across, 0u, cell.span);
}
@else fn below(cell: Cell, direction: u32) -> Cell {
  return Cell(cell.slot, cell.across - (shape[SHAPE_REACHES + direction] + 1u), 0u, cell.span);
}

fn load(field: u32, cell: Cell) -> real {
  return cells[cell.slot + (cell.start + field * cell.span)];
}

fn store(field: u32, cell: Cell, value: real) {
  cells[cell.slot + (cell.start + field * cell.span)] = value;
}
