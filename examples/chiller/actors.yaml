# The same story with no SimGrid and no compiler. See README.md.
time: { stop: 30min }
agents:
  dc1: { adapter: actors, module: ./site.ts, parameters: { vmsPerRound: 3, bandwidth: 125e6 } }
  dc2: { adapter: actors, module: ./manager.ts }
  wan:
    adapter: network
    links: [{ between: [dc1, dc2], rate: 1Gbps, delay: 10ms }]
    flows:
      alarm: { from: dc1, to: dc2, size: 64 }
      order: { from: dc2, to: dc1, size: 64 }
      report: { from: dc1, to: dc2, size: 64 }
  room: { adapter: devs, module: ./room.ts }
couplings:
  - { from: dc1.P_load, to: room.P_load }
  - { from: room.chiller, to: dc1.chiller }
  - { from: room.power, to: dc1.power }
  - { from: dc1.alarm, to: wan.alarm.in }
  - { from: wan.alarm.out, to: dc2.alarm }
  - { from: dc2.order, to: wan.order.in }
  - { from: wan.order.out, to: dc1.order }
  - { from: dc1.report, to: wan.report.in }
  - { from: wan.report.out, to: dc2.report }
observers:
  results:
    ports: [dc1.P_load, room.T_out, room.chiller, room.power, dc1.deployed, dc2.saved, dc1.lost]
