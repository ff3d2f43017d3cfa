# Burgers' equation: how steep does the front of a sine wave become as the viscosity falls?
model: transport
domain: { x: [0, 1] }
velocity: u
initialValue: sin(pi * x)
boundaries:
  xMin: { value: 0 }
  xMax: { value: 0 }
time: { duration: 1 }
output: { interval: 0.2 }
sweep:
  diffusivity: [0.01, 0.03, 0.1]
