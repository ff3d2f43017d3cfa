# Can three temperatures, at sunrise, noon and midnight, tell a layered ground on Europa from a uniform one?
# Run it with `skindepth fit`. The data are those of 1 cm of thermal inertia 27.7 over 196.
model: column
body: { day: 3.55 d, distance: 5.204 AU, declination: 0, solarConstant: 1361 }
parameters: { upper: 50 tiu, lower: 50 tiu }
surface: { albedo: 0.6, emissivity: 0.94 }
ground:
  depth: 6 m
  initialTemperature: 105 K
  layers:
    - { thickness: 1 cm, thermalInertia: upper, volumetricHeatCapacity: 769363 }
    - { thermalInertia: lower, volumetricHeatCapacity: 769363 }
time: { start: midnight, days: 5 }
members:
  - { name: layered }
  - { name: uniform, ground.layers.1.thermalInertia: upper }
fit:
  parameters:
    parameters.upper: { from: 10 tiu, to: 500 tiu }
    parameters.lower: { from: 10 tiu, to: 2000 tiu }
  data:
    - { file: europa-three-times.csv, sigma: 0.2 K }
