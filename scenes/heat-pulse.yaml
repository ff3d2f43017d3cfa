# Laser flash: how does the rear face of a rock disc answer a pulse on its front, as the flux's relaxation time grows?
model: heat-wave
domain: { x: [0, 5 mm] }
law: { type: cattaneo, relaxationTime: 0.27 s }
conductivity: 5.5 + 0.02 * (T - 293.15)
volumetricHeatCapacity: 1.75e6
initialTemperature: 20 degC
parameters: { energy: 10 kJ/m^2, pulse: 0.5 s }
boundaries:
  xMin: { flux: "t < pulse ? energy / pulse * (1 - cos(2 * pi * t / pulse)) : 0" }
time: { duration: 6 s }
output: { interval: 20 ms, positions: [0, 5 mm] }
sweep:
  law.relaxationTime: [0, 0.1 s, 0.27 s, 0.5 s, 0.8 s]
