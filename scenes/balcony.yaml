# How much heat does a concrete balcony draw through an insulated wall, and how cold does the room's surface get?
model: grid
accuracy: draft # 1 %, which is what ISO 10211 asks of heat flows
domain: { x: [-1 m, 1.3 m], y: [0, 1.5 m], z: [-1 m, 1.2 m] } # y = 0 is the balcony's plane of symmetry
materials:
  brick: { conductivity: 0.7 }
  insulation: { conductivity: 0.04 }
  concrete: { conductivity: 2.3 }
regions:
  - { name: outside, air: 0 degC, resistance: 0.04, x: [-1 m, 0] }
  - { name: below, air: 20 degC, resistance: 0.13, x: [0.3 m, 1.3 m], z: [-1 m, 0] }
  - { name: above, air: 20 degC, resistance: 0.13, x: [0.3 m, 1.3 m], z: [0.2 m, 1.2 m] }
  - { material: insulation, x: [0, 0.1 m] }
  - { material: brick, x: [0.1 m, 0.3 m] }
  - { material: concrete, x: [0.1 m, 1.3 m], z: [0, 0.2 m] } # the floor
  - { material: concrete, x: [-0.9 m, 0.1 m], y: [0, 0.7 m], z: [0, 0.2 m] } # the balcony
time: { until: steady }
output:
  probes: { ceiling: [0.3 m, 0, 0], tip: [-0.9 m, 0, 0.1 m] }
