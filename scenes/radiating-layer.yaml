# A hot, porous plate starts to move: how does radiation change its skin friction and its Nusselt number?
# u is the fluid's speed and u2 its temperature, at the distance x from the plate, all without dimensions.
# The skin friction goes with gradient_x_min, and the Nusselt number with -(1 + 4 radiation / 3) second_gradient_x_min.
model: transport
domain: { x: [0, 15] }
parameters: { suction: 0.5, buoyancy: 1.5, prandtl: 0.71, radiation: 0.3 }
velocity: -suction
diffusivity: 1
source: buoyancy * u2
boundaries: { xMin: { value: 1 }, xMax: { value: 0 } }
second:
  velocity: -suction
  diffusivity: (1 + 4 * radiation / 3) / prandtl
  boundaries: { xMin: { value: 1 }, xMax: { value: 0 } }
time: { duration: 1 }
output: { times: [0.25, 0.5, 0.75, 1] }
sweep:
  parameters.radiation: [0, 0.3, 0.6, 1]
