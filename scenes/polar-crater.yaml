# How cold does the permanently shadowed floor of a rough crater near the Moon's south pole stay?
model: terrain
accuracy: draft
terrain:
  cells: 64
  spacing: 20 m
  crater: { diameter: 900 m, depth: 140 m }
  roughness: { slope: 5, seed: 3 }
body: { preset: moon, declination: -1.54, sunDisc: true } # the height of the southern summer
site: { latitude: -82 }
