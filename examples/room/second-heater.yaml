# For `consort join`. The scenario's patterns couple it to the clock and to the sensors' answers.
agents:
  device-stove: { adapter: devs, module: ./controller.ts, parameters: { step: 30, below: 24, power: 1500 } }
couplings:
  - { from: device-stove.ask, to: thermometer.ask, operations: [{ withSender: true }] }
  - { from: device-stove.output, to: room.heat, reduce: sum }
