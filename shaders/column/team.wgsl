// Who works on a column. Under Thomas it is one invocation, and all of this compiles away. Under cyclic reduction it
// is a workgroup: node loops are shared out by rank, and every member of the team repeats the scalar work.

@if(CYCLIC) var<private> rank: u32;
@else const rank = 0u;

@if(CYCLIC) var<workgroup> vote: u32;

fn synchronise() {
  @if(CYCLIC) workgroupBarrier();
}

// A condition that the whole team holds alike, in a form that WGSL can prove uniform.
@if(CYCLIC) fn agreed(condition: bool) -> bool {
  workgroupBarrier();
  if (rank == 0u) { vote = u32(condition); }
  return workgroupUniformLoad(&vote) != 0u;
}
@else fn agreed(condition: bool) -> bool {
  return condition;
}
