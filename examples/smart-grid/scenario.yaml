# Voltage control on the IEEE 33-bus feeder, over a radio network. See README.md.
version: 1
time: { stop: 3min }
seed: 1

agents:
  weather: { adapter: table, path: weather.csv, interpolation: linear, step: 1s }
  feeder: { adapter: fmu, path: feeder, step: 250ms }
  inverter: { adapter: fmu, path: inverter, step: 250ms, count: 2 }
  meter: { adapter: devs, module: ./meter.ts, count: 2, parameters: { buses: [18, 33], period: 2 } }
  control: { adapter: devs, module: ./control.ts, parameters: { buses: [18, 33], target: 0.958, gain: 2000 } }
  wan:
    adapter: network
    links:
      - { between: [bus18, substation], rate: 64kbps, delay: 10ms }
      - { between: [bus33, substation], rate: 64kbps, delay: 10ms }
      - { between: [substation, centre], rate: 256kbps, delay: 20ms, queue: 200 }
    flows:
      report18: { from: bus18, to: centre, size: 64 }
      report33: { from: bus33, to: centre, size: 64 }
      command18: { from: centre, to: bus18, size: 64 }
      command33: { from: centre, to: bus33, size: 64 }
      # The substation's camera shares the link to the centre. At every=13ms it floods it.
      camera: { from: substation, to: centre, size: 1400, every: 500ms }

couplings:
  - { from: weather.load, to: feeder.load_factor }
  - { from: weather.sun, to: "inverter[*].sun" }

  - { from: "inverter[0].p_kw", to: "feeder.p_kw[18]" }
  - { from: "inverter[0].q_kvar", to: "feeder.q_kvar[18]" }
  - { from: "inverter[1].p_kw", to: "feeder.p_kw[33]" }
  - { from: "inverter[1].q_kvar", to: "feeder.q_kvar[33]" }

  - { from: "feeder.v[18]", to: "meter[0].voltage" }
  - { from: "feeder.v[33]", to: "meter[1].voltage" }
  - { from: "meter[0].reading", to: wan.report18.in }
  - { from: "meter[1].reading", to: wan.report33.in }
  - { from: wan.report18.out, to: control.reading }
  - { from: wan.report33.out, to: control.reading }

  - { from: control.command18, to: wan.command18.in }
  - { from: control.command33, to: wan.command33.in }
  - { from: wan.command18.out, to: "inverter[0].p_set_kw", operations: [{ pick: kw }] }
  - { from: wan.command18.out, to: "inverter[0].q_set_kvar", operations: [{ pick: kvar }] }
  - { from: wan.command33.out, to: "inverter[1].p_set_kw", operations: [{ pick: kw }] }
  - { from: wan.command33.out, to: "inverter[1].q_set_kvar", operations: [{ pick: kvar }] }

observers:
  results:
    ports:
      - feeder.loss_kw
      - feeder.v_min
      - feeder.v_min_bus
      - inverter[*].p_kw
      - inverter[*].q_kvar
      - inverter[*].soc
  traffic:
    { ports: [wan.report18.out, wan.report33.out, wan.command18.out, wan.command33.out], format: jsonl }
