# What diffusivity, rate constant and formal potential lie behind two voltammograms at a microdisk?
# Run it with `skindepth fit`. The data are made up, from 7.2e-6 cm²/s, 0.05 cm/s and 0.21 V, with noise.
model: electrode
electrode: { shape: disk, radius: 5 um }
parameters: { D: 1e-5 cm^2/s }
species:
  O: { diffusivity: D, concentration: 1 mM }
  R: { diffusivity: D }
reactions:
  - { equation: O + e = R, potential: 0.15 V, rateConstant: 0.01 cm/s }
fit:
  parameters:
    parameters.D: { from: 1e-6 cm^2/s, to: 1e-4 cm^2/s }
    reactions.0.rateConstant: { from: 1e-3 cm/s, to: 10 cm/s }
    reactions.0.potential: { from: 0 V, to: 0.4 V }
  data: # the sweeps are taken from the file
    - { name: slow, file: microdisk-voltammograms.csv, curve: 1 }
    - { name: fast, file: microdisk-voltammograms.csv, curve: 2 }
