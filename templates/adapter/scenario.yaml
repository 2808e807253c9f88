# Jobs from a table queue up in the simulator that adapter.ts connects.
version: 1
time: { stop: 10s }

agents:
  orders: { adapter: table, path: orders.csv }
  workshop: { adapter: ./adapter.ts, service: 1.5s }

couplings:
  - { from: orders.job, to: workshop.job }

observers:
  results: { ports: [workshop.done] }
