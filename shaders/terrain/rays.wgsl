// View factors by sampling. Each cell has RAYS sightlines that share its view of the mapped land equally, and keeps the
// cell that each one meets. A buffer holds those of a band of cells, in groups that lie side by side.
import constants::{RAYS, RAY_GROUP};

// `cell` counts from the start of the band.
fn ray_place(cell: u32, ray: u32) -> u32 {
  return (cell / RAY_GROUP * RAYS + ray) * RAY_GROUP + cell % RAY_GROUP;
}
