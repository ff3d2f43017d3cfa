# How much of the water that is spread over the Moon reaches its polar cold traps, and how soon?
model: exosphere
body: moon
species: water
launch: armand
coldTraps: { north: 2.11, south: 2.36 }
source: { molecules: 100000 }
time: { duration: 45 d }
