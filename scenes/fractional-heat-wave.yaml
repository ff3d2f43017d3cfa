# A fractional Cattaneo law: does a hot spot spread by diffusion, or split into two waves?
model: heat-wave
domain: { x: [-0.4, 0.4] }
law:
  type: multi-term
  terms:
    - { order: 0, coefficient: 1 }
    - { order: 0.25, coefficient: 0.4 }
    - { order: 0.5, coefficient: 0.6 }
    - { order: 0.75, coefficient: 0.8 }
conductivity: 1
volumetricHeatCapacity: 1
initialTemperature: 300 + 10 * exp(-x^2 / 0.002)
time: { duration: 0.07 }
output: { interval: 0.001, points: 201 }
