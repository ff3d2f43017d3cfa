model: column
surface: { temperature: 300 }
ground: { depth: 1, heatFlow: 2, initialTemperature: 290, layers: [{ conductivity: 1, diffusivity: 1 }] }
time: { until: periodic, period: 1 }
members:
  - { numerics.nodes: 4, numerics.step: 0.1, numerics.tolerance: 0.005 }
  - { numerics.nodes: 5, numerics.tolerance: 0.005, numerics.step: 1e-5, ground.heatFlow: 1 }
output: { depths: [1], times: [1] }
