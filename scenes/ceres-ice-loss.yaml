# How deep has the ice of Ceres retreated in 4.5 billion years, under a brightening Sun and a rain of impacts?
model: ice-history
accuracy: draft
body:
  preset: ceres
  orbit: { eccentricity: 0.117, obliquity: 12 } # their means over the ages
ground: { depth: 20 m, porosity: 0.4 }
ice: { depth: 0, fraction: 0.2, stirring: 5e-11 m^2/yr }
time: { from: -4.5 Gyr, brighteningSun: true }
sweep:
  site.latitude: [0, 30, 45, 60, 70]
output: { intervals: 30 }
