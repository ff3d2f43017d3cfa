// Runs a one-dimensional member in each invocation, by TR-BDF2 with steps of its own. src/models/grid/device/lanes.ts
// describes the memory, and runs/implicit.ts takes the same steps on a lattice.
import constants::{
  FACE_AREA, FACE_CONDUCTIVITY, FACE_DEPTH, FACE_FLOW, FACE_LAW, FACE_LENGTH, FACE_POSITION, FACE_SURFACE,
  FIELD_CONDUCTIVITY, FIELD_LOSS, FIELD_SOURCE, FIELD_STATE, FIELD_WORK, LANE_DONE, LANE_EVEN, LANE_EXTREMES, LANE_FEWEST,
  LANE_LAST, LANE_LENGTH, LANE_MEANS, LANE_MOST, LANE_MOVED, LANE_PEAK, LANE_RANGE, LANE_RECORDED, LANE_ROUNDING,
  LANE_SHARE, LANE_SPAN, LANE_STALLED, LANE_STEP, LANE_SUPPLIED, LANE_TAKEN, MOST_ROUNDS, PROBE_CELLS, PROBE_FACE,
  PROBE_LENGTH, PROBE_SHARE, PROBE_WEIGHTS, SHAPE_SIZES, SIGNAL_COUNT,
};
import generated::law_at;
import package::grid::conduction::{note_conductivity, set_link};
import package::grid::inputs::{Site, present};
import package::grid::lattice::{Cell, bounded, cell_along, lane_stride, load, shape, store};
import package::grid::laws::contact_of;
import package::grid::network::{balance_of, link_pair, loss_of, supply};
import package::grid::spans::{ends_in_output, signal_within, span_length};
import package::grid::tr_bdf2::{D, GUESS, MIDDLE, START, W, inertia, misfit, unbalanced};
import package::grid::volume::{site_of, volume_exchange};
import package::real::real;
import package::tridiagonal::row::Row;
import package::tridiagonal::thomas::{FIRST_PIVOT, eliminate, factor, substitute};

// A lane rests once it has recorded the outputs before `end_output`. Each takes `slots` of its `room` in the series.
struct Job {
  members: u32, cells: u32, faces: u32, probes: u32, attempts: u32, first_output: u32, end_output: u32, slots: u32, room: u32,
}
@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(3) var<storage, read_write> lanes: array<real>;
@group(0) @binding(6) var<storage, read_write> series: array<real>;

const OFFSET = FIELD_WORK + 3;
const WEIGHT = FIELD_WORK + 4;
const INVERSE = FIELD_WORK + 5;

fn lane(member: u32, field: u32) -> real {
  return lanes[member + field * lane_stride()];
}

fn keep(member: u32, field: u32, value: real) {
  lanes[member + field * lane_stride()] = value;
}

fn gain(member: u32, field: u32, value: real) {
  keep(member, field, lane(member, field) + value);
}

fn face_record(face: u32) -> u32 {
  return LANE_LENGTH + face * FACE_LENGTH;
}

fn face_cell(member: u32, face: u32) -> Cell {
  return cell_along(member, shape[SHAPE_SIZES + face]);
}

fn set_volume(cell: Cell, member: u32, fastest_growth: real) {
  let exchange = volume_exchange(cell, site_of(GUESS, cell, member, 0u), fastest_growth);
  store(FIELD_SOURCE, cell, exchange.source);
  store(FIELD_LOSS, cell, exchange.loss);
}

// Makes the coefficients right for the guess, at a share of the way through a span.
fn refresh(member: u32, span: u32, share: real, fastest_growth: real, is_accepted: bool) {
  for (var slot = 0u; slot < SIGNAL_COUNT; slot++) { present[slot] = signal_within(span, slot, share); }
  @if(VARYING) {
    var notes = true;
    @if(AVERAGED) { notes = is_accepted; }
    for (var i = 0u; i < job.cells && notes; i++) {
      note_conductivity(cell_along(member, i), site_of(GUESS, cell_along(member, i), member, 0u));
    }
    for (var i = 0u; i < job.cells; i++) { set_link(cell_along(member, i), 0u, GUESS, member, 0u); }
  }
  @if(HEATING || GLOWING) {
    for (var i = 0u; i < job.cells; i++) { set_volume(cell_along(member, i), member, fastest_growth); }
  }
  @if(!HEATING && !GLOWING) {
    for (var face = 0u; face < job.faces; face++) { set_volume(face_cell(member, face), member, 0.0); }
  }
  for (var face = 0u; face < job.faces; face++) {
    let at = face_record(face);
    let area = lane(member, at + FACE_AREA);
    if (area > 0.0) {
      let cell = face_cell(member, face);
      let centre = site_of(GUESS, cell, member, 0u);
      let place = vec3<real>(lane(member, at + FACE_POSITION), 0.0, 0.0);
      let law = law_at(lane(member, at + FACE_LAW), Site(member, 0u, place, centre.T));
      let u = load(GUESS, cell);
      let contact = contact_of(law, cell, centre, u, lane(member, at + FACE_DEPTH), lane(member, at + FACE_CONDUCTIVITY));
      let flux = contact.source - contact.loss * u;
      keep(member, at + FACE_SURFACE, u + contact.inner * flux);
      keep(member, at + FACE_FLOW, area * flux);
      store(FIELD_SOURCE, cell, load(FIELD_SOURCE, cell) + area * contact.source);
      store(FIELD_LOSS, cell, load(FIELD_LOSS, cell) + area * contact.loss);
    }
  }
}

// The largest correction, the guess's extremes, and the net and gross power from outside.
struct Round { change: real, low: real, high: real, net: real, gross: real }

fn correct(member: u32, stage: u32, rate: real, damping: real) -> Round {
  var pivot = FIRST_PIVOT;
  var offset: real = 0.0;
  for (var i = 0u; i < job.cells; i++) {
    let cell = cell_along(member, i);
    let g = link_pair(cell, 0u);
    pivot = factor(Row(g.x, g.y, max(inertia(cell, rate) + loss_of(cell), 1e-30)), pivot);
    offset = eliminate(unbalanced(cell, stage, rate) * pivot.inverse, g.x * pivot.inverse, offset);
    store(OFFSET, cell, offset);
    store(WEIGHT, cell, pivot.weight);
    store(INVERSE, cell, pivot.inverse);
  }
  var found = Round(0.0, 0.0, 0.0, 0.0, 0.0);
  var correction: real = 0.0;
  for (var i = job.cells; i > 0u; i--) {
    let cell = cell_along(member, i - 1u);
    correction = substitute(load(OFFSET, cell), load(WEIGHT, cell), correction);
    let guess = load(GUESS, cell) + damping * correction;
    store(GUESS, cell, guess);
    if (stage == 1u) { store(MIDDLE, cell, guess - load(FIELD_STATE, cell)); }
    let power = supply(cell, guess);
    found = Round(
      max(found.change, abs(correction)), min(found.low, guess), max(found.high, guess), found.net + power, found.gross + abs(power),
    );
  }
  return found;
}

// With the factors that the last correction left.
fn largest_error(member: u32, rate: real) -> real {
  var offset: real = 0.0;
  for (var i = 0u; i < job.cells; i++) {
    let cell = cell_along(member, i);
    let inverse = load(INVERSE, cell);
    offset = eliminate(misfit(cell, rate) * inverse, link_pair(cell, 0u).x * inverse, offset);
    store(OFFSET, cell, offset);
  }
  var error: real = 0.0;
  var largest: real = 0.0;
  for (var i = job.cells; i > 0u; i--) {
    let cell = cell_along(member, i - 1u);
    error = substitute(load(OFFSET, cell), load(WEIGHT, cell), error);
    largest = max(largest, abs(error));
  }
  return largest;
}

fn allowed_error(member: u32, size: real) -> real {
  let scale = max(max(lane(member, LANE_RANGE), size), 0.01 * lane(member, LANE_PEAK));
  return lane(member, LANE_SHARE) * scale + lane(member, LANE_ROUNDING);
}

// Tries one step. Afterwards the guess is the state again.
fn attempt(member: u32, span: u32, length: real) {
  let done = lane(member, LANE_DONE);
  var bounds = length / vec2(lane(member, LANE_MOST), lane(member, LANE_FEWEST));
  let even = lane(member, LANE_EVEN);
  if (even > 0.0) { bounds = vec2(even); }
  var wanted = min(lane(member, LANE_STEP), bounds.y);
  @if(!NONLINEAR) { wanted = max(wanted, bounds.x); }
  let pieces = max(ceil((length - done) / wanted - 0.01), 1.0);
  let h = (length - done) / pieces;
  let rate = 1.0 / (D * h);

  var found = Round(0.0, 0.0, 0.0, 0.0, 0.0);
  var net: real = 0.0;
  var has_settled = true;
  for (var stage = 0u; stage < 3u; stage++) {
    let share = (done + h * min(2.0 * D * real(stage), 1.0)) / length;
    var is_open = has_settled;
    for (var turn = 0u; turn < MOST_ROUNDS; turn++) {
      if (is_open) {
        refresh(member, span, share, 1.0 / h, stage == 0u);
        is_open = false;
        if (stage == 0u) {
          for (var i = 0u; i < job.cells; i++) {
            let cell = cell_along(member, i);
            let own = load(GUESS, cell);
            store(START, cell, balance_of(GUESS, cell, own).power);
            found.net += supply(cell, own);
          }
        } else {
          found = correct(member, stage, rate, select(1.0, 0.6, turn > 3u));
          @if(NONLINEAR) { is_open = !(found.change <= 0.3 * allowed_error(member, max(found.high, -found.low))); }
        }
      }
    }
    has_settled = has_settled && !is_open;
    net += select(W, D, stage == 2u) * found.net;
  }

  let size = max(found.high, -found.low);
  let error = largest_error(member, rate) / allowed_error(member, size);
  let is_sound = has_settled && size < 1e14 && error < 1e30;
  let is_taken = is_sound && (error <= 1.0 || min(h, wanted) <= bounds.x);
  var next = max(h * clamp(0.85 * pow(max(error, 1e-6), -1.0 / 3.0), 0.2, 5.0), min(bounds.x, 5.0 * h));
  // A step that was cut short to end its span says little about the next.
  if (error < 0.1) { next = max(next, lane(member, LANE_STEP)); }
  keep(member, LANE_STEP, select(0.25 * h, next, is_sound));
  for (var i = 0u; i < job.cells; i++) {
    let cell = cell_along(member, i);
    let kept = select(load(FIELD_STATE, cell), load(GUESS, cell), is_taken);
    store(FIELD_STATE, cell, kept);
    store(GUESS, cell, kept);
  }
  if (is_taken) {
    keep(member, LANE_DONE, select(done + h, length, pieces == 1.0));
    keep(member, LANE_PEAK, max(lane(member, LANE_PEAK), size));
    gain(member, LANE_TAKEN, 1.0);
    gain(member, LANE_SUPPLIED, h * net);
    gain(member, LANE_MOVED, h * found.gross);
    gain(member, LANE_MEANS, h * found.low);
    gain(member, LANE_MEANS + 1u, h * found.high);
  }
  var shortest = max(1e-12 * length, 5e-7 * done);
  @if(F64) { shortest = 1e-12 * length; }
  if (lane(member, LANE_STEP) < shortest || (is_taken && size > 1e12)) { keep(member, LANE_STALLED, 1.0); }
}

// As observe/probes.ts: between a cell's centre and its side, which is a surface or lies between two cells.
fn probed(member: u32, probe: u32) -> real {
  let at = face_record(job.faces) + probe * PROBE_LENGTH;
  let own = cell_along(member, u32(lane(member, at + PROBE_CELLS)));
  let other = cell_along(member, u32(lane(member, at + PROBE_CELLS + 1u)));
  var weights = vec2(lane(member, at + PROBE_WEIGHTS), lane(member, at + PROBE_WEIGHTS + 1u));
  @if(VARYING) { weights *= vec2(load(FIELD_CONDUCTIVITY, own), load(FIELD_CONDUCTIVITY, other)); }
  let u = load(GUESS, own);
  var rise = (load(GUESS, other) - u) * (weights.y / (weights.x + weights.y));
  let face = lane(member, at + PROBE_FACE);
  if (face >= 0.0) { rise = lane(member, face_record(u32(face)) + FACE_SURFACE) - u; }
  return u + lane(member, at + PROBE_SHARE) * rise;
}

// The probes, and then the temperature and the flow of each of the member's faces.
fn record(member: u32, span: u32) {
  refresh(member, span, 1.0, 0.0, true);
  var at = member * job.room + (u32(lane(member, LANE_RECORDED)) - job.first_output) * job.slots;
  for (var probe = 0u; probe < job.probes; probe++) {
    series[at] = probed(member, probe);
    at++;
  }
  var extremes = vec2(lane(member, LANE_EXTREMES), lane(member, LANE_EXTREMES + 1u));
  for (var face = 0u; face < job.faces; face++) {
    if (lane(member, face_record(face) + FACE_AREA) > 0.0) {
      let surface = lane(member, face_record(face) + FACE_SURFACE);
      series[at] = surface;
      series[at + 1u] = lane(member, face_record(face) + FACE_FLOW);
      at += 2u;
      extremes = vec2(min(extremes.x, surface), max(extremes.y, surface));
    }
  }
  for (var i = 0u; i < job.cells; i++) {
    let u = load(GUESS, cell_along(member, i));
    extremes = vec2(min(extremes.x, u), max(extremes.y, u));
  }
  keep(member, LANE_EXTREMES, bounded(extremes.x));
  keep(member, LANE_EXTREMES + 1u, bounded(extremes.y));
  gain(member, LANE_RECORDED, 1.0);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let member = id.x;
  if (member >= job.members) { return; }
  for (var turn = 0u; turn < job.attempts; turn++) {
    let is_over = lane(member, LANE_SPAN) > lane(member, LANE_LAST) || lane(member, LANE_STALLED) > 0.0;
    if (is_over || u32(lane(member, LANE_RECORDED)) >= job.end_output) { return; }
    let span = u32(lane(member, LANE_SPAN));
    let length = span_length(span);
    if (lane(member, LANE_DONE) < length) { attempt(member, span, length); }
    if (lane(member, LANE_DONE) >= length) {
      if (ends_in_output(span)) { record(member, span); }
      gain(member, LANE_SPAN, 1.0);
      keep(member, LANE_DONE, 0.0);
    }
  }
}
