# The step is 100 ms, yet every impact and every kick has a row at its own nanosecond.
time: { stop: 6s }
agents:
  ball:
    adapter: fmu
    path: ball
    interface: me # or cs, where the FMU returns early from its steps
    step: 100ms
    events: { still: rests, high: "h > 0.4 and v > 0" }
  player: { adapter: devs, module: ./player.ts, parameters: { reaction: 0.25 } }
couplings:
  - { from: ball.still, to: player.still }
  - { from: player.kicks, to: ball.kicks }
observers:
  results: { ports: [ball.h, ball.v, ball.bounces, ball.high, player.kicks] }
