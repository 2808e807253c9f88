# A four-cylinder engine at two rates, whose throttle opens at 0.2 s. See README.md.
version: 1
time: { stop: 1s }

sideEffects: false # the models only compute, so a first run may start again on more threads
agents:
  # The firing order is 1, 3, 4, 2.
  cylinder1: { adapter: fmu, path: cylinder, step: 20us, parameters: { phase: 540 } }
  cylinder2: { adapter: fmu, path: cylinder, step: 20us, parameters: { phase: 0 } }
  cylinder3: { adapter: fmu, path: cylinder, step: 20us, parameters: { phase: 360 } }
  cylinder4: { adapter: fmu, path: cylinder, step: 20us, parameters: { phase: 180 } }
  airpath: { adapter: fmu, path: airpath, step: 100us }

couplings:
  - { from: airpath.intake_pressure, to: cylinder*.intake_pressure }
  - { from: airpath.exhaust_pressure, to: cylinder*.exhaust_pressure }
  - { from: airpath.speed, to: cylinder*.speed }

  # Totals since the start, not rates, so that the slower air path misses nothing between its samples.
  - { from: cylinder*.intake_mass, to: airpath.intake_mass, reduce: sum }
  - { from: cylinder*.exhaust_mass, to: airpath.exhaust_mass, reduce: sum }
  - { from: cylinder*.impulse, to: airpath.impulse, reduce: sum }

observers:
  results:
    ports:
      - airpath.torque
      - airpath.speed
      - airpath.intake_pressure
      - airpath.exhaust_pressure
      - cylinder1.pressure
    every: 1ms
