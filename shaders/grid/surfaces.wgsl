// One invocation for each cell at a boundary. It balances each of the cell's exposed faces,
//   (T_s - T) / half cell's resistance = (air - T_s) / resistance + flux + ε σ (surroundings⁴ - T_s⁴),
// and gives the cell the sum, as source - loss u.
import constants::{
  CONTACT_FACES, CONTACT_LENGTH, CONTACT_MEMBER, CONTACT_NUMBER, FACE_AREA, FACE_CONDUCTIVITY, FACE_DEPTH, FACE_FLOW,
  FACE_INFLOW, FACE_LAW, FACE_LENGTH, FACE_POSITION, FACE_SURFACE, FIELD_CONDUCTIVITY, FIELD_LOSS, FIELD_SOURCE,
};
import generated::law_at;
import package::grid::inputs::{Law, Site, reference};
import package::grid::lattice::{Cell, cell_numbered, load, store};
import package::grid::network::with_base;
import package::grid::volume::{Exchange, site_of, volume_exchange};
import package::real::real;
import package::stefan_boltzmann::STEFAN_BOLTZMANN;

// When `observing`, the faces' temperatures and flows are written instead.
struct Job { first: u32, count: u32, field: u32, moment: u32, fastest_growth: real, observing: u32 }
@group(0) @binding(0) var<uniform> job: Job;
@group(0) @binding(6) var<storage, read> contacts: array<u32>;
@group(0) @binding(7) var<storage, read_write> faces: array<real>;

const NEWTON_STEPS = 60;

// The flux into the solid, with radiation linearised about a surface at `surface` above the reference.
fn linearised(law: Law, inner: real, surface: real, zero: real) -> Exchange {
  let T = max(zero + surface, 0.0);
  let far = law.surroundings;
  let emission = law.emissivity * STEFAN_BOLTZMANN;
  let slope = 4.0 * emission * T * T * T;
  let gain = law.flux + emission * (far - T) * (far + T) * (far * far + T * T) + slope * surface;
  let weight = law.aired + law.resistance * slope;
  let resistance = law.resistance + weight * inner;
  return Exchange((law.aired * law.air + law.resistance * gain) / resistance, weight / resistance);
}

fn balanced(law: Law, inner: real, u: real, zero: real) -> Exchange {
  var surface = u;
  var flux = linearised(law, inner, surface, zero);
  for (var i = 0; i < NEWTON_STEPS && law.emissivity > 0.0; i++) {
    let next = u + inner * (flux.source - flux.loss * u);
    if (abs(next - surface) <= 1e-5 * abs(zero + next)) { break; }
    surface = next;
    flux = linearised(law, inner, surface, zero);
  }
  return flux;
}

fn through_face(face: u32, cell: Cell, centre: Site, u: real) -> Exchange {
  let position = vec3(faces[face + FACE_POSITION], faces[face + FACE_POSITION + 1u], faces[face + FACE_POSITION + 2u]);
  let law = law_at(faces[face + FACE_LAW], Site(centre.member, centre.row, position, centre.T));
  var conductivity = faces[face + FACE_CONDUCTIVITY];
  @if(VARYING) { conductivity = max(load(FIELD_CONDUCTIVITY, cell), 1e-15); }
  let inner = faces[face + FACE_DEPTH] / conductivity;
  let flux = balanced(law, inner, u, reference(centre.member));
  if (job.observing != 0u) {
    faces[face + FACE_SURFACE] = u + inner * (flux.source - flux.loss * u);
    faces[face + FACE_FLOW] = faces[face + FACE_AREA] * (flux.source - flux.loss * u);
  }
  // What flows in has the surface's temperature.
  let area = faces[face + FACE_AREA] + faces[face + FACE_INFLOW] * inner;
  return Exchange(area * flux.source, area * flux.loss);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (job.first + id.x >= job.count) { return; }
  let contact = (job.first + id.x) * CONTACT_LENGTH;
  let member = contacts[contact + CONTACT_MEMBER];
  let cell = cell_numbered(contacts[contact + CONTACT_NUMBER], member);
  let site = site_of(job.field, cell, member, job.moment);
  let u = with_base(cell, load(job.field, cell));
  var total = volume_exchange(cell, site, job.fastest_growth);
  for (var face = contacts[contact + CONTACT_FACES]; face < contacts[contact + CONTACT_FACES + 1u]; face++) {
    let part = through_face(face * FACE_LENGTH, cell, site, u);
    total = Exchange(total.source + part.source, total.loss + part.loss);
  }
  if (job.observing != 0u) { return; }
  store(FIELD_SOURCE, cell, total.source);
  store(FIELD_LOSS, cell, total.loss);
}
