# A room whose devices come and go. See README.md.
time: { stop: 2h }
agents:
  clock: { adapter: clock }
  room: { adapter: devs, module: ./room.ts }
  thermometer: { adapter: devs, module: ./sensor.ts }
  hygrometer: { adapter: devs, module: ./sensor.ts }
  device-heater: { adapter: devs, module: ./controller.ts, parameters: { step: 30, below: 21, power: 2000 } }
  device-humidifier:
    adapter: devs
    module: ./controller.ts
    parameters: { step: 40, below: 45, power: 0.2 }
    join: 1h

couplings:
  # Whatever is called device-something, now or later, steps with the clock and can ask the sensors.
  - { from: room.step, to: clock.steps, reduce: array }
  - { from: device-*.step, to: clock.steps, reduce: array }
  - { from: clock.tick, to: room.tick }
  - { from: clock.tick, to: device-*.tick }
  - { from: thermometer.answer, to: device-*.answer, operations: [{ addressed: true }] }
  - { from: hygrometer.answer, to: device-*.answer, operations: [{ addressed: true }] }

  - { from: room.temperature, to: thermometer.value }
  - { from: room.humidity, to: hygrometer.value }
  - { from: device-heater.ask, to: thermometer.ask, operations: [{ withSender: true }] }
  - { from: device-heater.output, to: room.heat, reduce: sum }
  - { from: device-humidifier.ask, to: hygrometer.ask, operations: [{ withSender: true }] }
  - { from: device-humidifier.output, to: room.moisture, reduce: sum }

observers:
  results: { ports: [room.temperature, room.humidity, clock.tick] }
  devices: { ports: [device-*.output], format: jsonl }
