# At what depths, and in which seasons, does ice form in the dry soil of the Phoenix site?
model: vapour
body:
  preset: mars
  atmosphere: { pressure: 760 Pa, vapourPressure: 0.16 Pa }
site: { latitude: 68.22 }
surface: { albedo: 0.2 }
ground:
  depth: 2 m
  layers:
    - { thermalInertia: 250 }
time: { duration: 177550488 s } # 2000 sols, so that every output is at noon
output: { intervals: 200 }
