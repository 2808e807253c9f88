# A thermostat keeps a room warm while it gets colder outside.
version: 1
time: { stop: 6h }

agents:
  weather: { adapter: table, path: weather.csv, interpolation: linear, step: 10min }
  room: { adapter: devs, module: ./room.ts, parameters: { start: 17, step: 60 } }
  thermostat: { adapter: devs, module: ./thermostat.ts, parameters: { low: 19.5, high: 20.5 } }

couplings:
  - { from: weather.outside, to: room.outside }
  - { from: room.temperature, to: thermostat.temperature }
  - { from: thermostat.heating, to: room.heating, delay: 2s }

observers:
  results: { ports: [room.temperature, thermostat.heating] }
