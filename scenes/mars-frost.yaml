# How much CO2 frost lies on southern Mars through the year, and when does it leave?
model: column
body: mars
surface: { albedo: 0.19 }
ground:
  layers:
    - { thickness: 10 cm, thermalInertia: 250 }
    - { thermalInertia: 250, iceFilling: 1 }
sweep:
  site.latitude: [-75, -65, -55, -45]
time: { until: periodic, solarLongitude: 0 }
output: { interval: 88775.244 s, depths: [0, 2 cm, 5 cm, 10 cm, 50 cm, 2 m] }
