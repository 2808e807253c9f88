# A display that discovers its balls. See README.md.
time: { stop: 20s }
agents:
  ball-white:
    { adapter: devs, module: ./ball.ts, timeUnit: 1ms, parameters: { x: 0.5, y: 0.6, vx: 0.8, vy: 0.3 } }
  ball-red:
    {
      adapter: devs,
      module: ./ball.ts,
      timeUnit: 1ms,
      join: 5s,
      parameters: { x: 2, y: 0.2, vx: -0.4, vy: 0.9 },
    }
  ball-yellow:
    {
      adapter: devs,
      module: ./ball.ts,
      timeUnit: 1ms,
      join: 8s,
      leave: 15s,
      parameters: { x: 1, y: 1, vx: 0.6, vy: 0 },
    }
  display: { adapter: devs, module: ./trail.ts, perSender: true }
couplings:
  - { from: ball*.position, to: display.position, operations: [{ withSender: true }] }
observers:
  positions: { ports: [ball*.position], format: jsonl }
  results: { ports: [display.trail], format: jsonl }
