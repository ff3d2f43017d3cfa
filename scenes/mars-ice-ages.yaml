# How do swings of Mars's tilt drain and refill the ground ice at 55° N? A wetter air goes with a greater tilt.
model: ice-history
accuracy: draft
body:
  preset: mars
  orbit:
    obliquity: 25.19 + 10 * sin(2 * pi * t / tiltCycle)
    perihelion: 250.87 + 360 * t / precession
  atmosphere: { waterFrostPoint: 198 + 0.8 * (obliquity - 25.19) }
parameters: { tiltCycle: 124 kyr, precession: 51 kyr }
site: { latitude: 55 }
surface: { albedo: 0.2 }
ground:
  depth: 10 m
  heatFlow: 28 mW/m^2
  layers:
    - { thermalInertia: 250 }
ice: { depth: 0, fraction: 0.85 } # a dusty ice sheet
time: { from: -500 kyr }
output: { intervals: 125 }
