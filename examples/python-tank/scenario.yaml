# A simulator in Python, filled for 150 s and then left to drain. The inflow converts from l/s by itself.
time: { stop: 5min }
agents:
  valve: { adapter: table, path: valve.csv }
  tank: { adapter: process, command: [python3, tank.py], parameters: { area: 2, tau: 100, step: 20 } }
couplings:
  - { from: valve.inflow, to: tank.inflow }
observers:
  results: { ports: [tank.level] }
