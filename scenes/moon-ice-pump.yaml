# At which latitudes does the Moon's daily heating pump water into the soil as ice?
model: ice-pump
body: moon
water: { supply: 1e12, weathering: 1e12 } # molecules per m² and second
sweep:
  site.latitude: [82, 83, 84, 85, 86, 87]
