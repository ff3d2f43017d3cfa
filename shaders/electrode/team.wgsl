// Who works on a member: one invocation under Thomas, and a workgroup under cyclic reduction, which shares out the
// cells of a line by rank and repeats the work at the electrode.

@if(CYCLIC) var<private> rank: u32;
@else const rank = 0u;

fn synchronise() {
  @if(CYCLIC) storageBarrier();
  @if(CYCLIC) workgroupBarrier();
}
