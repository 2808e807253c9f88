version: 1
time: { stop: 3s }
seed: 1
agents:
  script: { adapter: devs, module: ./script.js }
  meter: { adapter: devs, module: ./meter.js, count: 2 }
couplings:
  - { from: script.level, to: "meter[*].level", delay: 1750ms, operations: [{ scale: 10 }] }
observers:
  table:
    ports:
      &all [
        script.level,
        script.count,
        script.open,
        script.state,
        script.reals,
        script.serial,
        script.note,
        script.raw,
        script.message,
        script.integers,
        script.flags,
        script.words,
        script.blobs,
        script.mixed,
      ]
  lines: { ports: *all, format: jsonl }
  columns: { ports: *all, format: parquet }
  sampled: { ports: ["meter[*].power", script.note], every: 1s }
  meters: { ports: ["meter*.power"], format: jsonl }
