# What thermal inertia and albedo does each site of a lunar map have, given one day and one night temperature?
# Run it with `skindepth fit`. The data are made up: a dark, rocky patch in fine regolith, with noise.
model: column
body: { day: 29.53 d, distance: 1 AU }
surface: { albedo: 0.12, emissivity: 0.95 }
ground:
  layers:
    - { thermalInertia: 55, volumetricHeatCapacity: 1e6 }
members: { file: inertia-map.csv }
fit:
  parameters:
    ground.layers.0.thermalInertia: { from: 20, to: 1000 }
    surface.albedo: { from: 0.02, to: 0.5 }
  data: # without a file, these are columns of the members' table
    - { name: day, variable: surface_temperature, column: day, at: { hour_angle: 15 }, sigma: 0.5 K }
    - { name: night, variable: surface_temperature, column: night, at: { hour_angle: 195 }, sigma: 0.5 K }
