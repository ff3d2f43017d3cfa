# At which latitudes does the Moon's daily heating pump water into the soil as ice?
model: ice-pump
body: moon
site: { slope: 0 }
water: { supply: 1e12, weathering: 1e12 }
sweep:
  site.latitude: [80, 85, 87, 88, 88.5, 89, 89.5]
