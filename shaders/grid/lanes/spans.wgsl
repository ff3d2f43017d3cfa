// The stretches of time between outputs and breaks, within each of which every signal is a polynomial in Newton's form.
// src/models/grid/spans.ts makes them.
import constants::{SIGNAL_COUNT, SPAN_NODE_0, SPAN_NODE_1, SPAN_NODE_2, SPAN_NODE_3, SPAN_NODE_4};
import package::real::real;

@group(0) @binding(7) var<storage, read> spans: array<real>;

const TERMS = 6u;
const SPAN_LENGTH = 3u + TERMS * SIGNAL_COUNT;

fn span_length(span: u32) -> real {
  return spans[span * SPAN_LENGTH];
}

fn ends_in_output(span: u32) -> bool {
  return spans[span * SPAN_LENGTH + 1u] > 0.0;
}

fn steps_asked(span: u32) -> real {
  return spans[span * SPAN_LENGTH + 2u];
}

fn signal_within(span: u32, slot: u32, s: real) -> real {
  let at = span * SPAN_LENGTH + 3u + slot * TERMS;
  let high = spans[at + 3u] + (s - SPAN_NODE_3) * (spans[at + 4u] + (s - SPAN_NODE_4) * spans[at + 5u]);
  return spans[at] + (s - SPAN_NODE_0) * (spans[at + 1u] + (s - SPAN_NODE_1) * (spans[at + 2u] + (s - SPAN_NODE_2) * high));
}
