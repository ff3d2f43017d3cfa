# Where does CO2 frost lie in a crater at 35° S on Mars, in the depth of winter?
model: terrain
accuracy: draft
terrain:
  cells: 48
  spacing: 25 m
  crater: { diameter: 1 km, depth: 170 m }
body: mars
site: { latitude: -35 }
ground:
  initialTemperature: 180 K
  layers:
    - { thermalInertia: 200 }
time: { solarLongitude: 75, days: 30 }
