# As scenario.yaml, with the physics in two FMUs. Only the couplings below join them: cloud.cpp is the same.
time: { stop: 30min }
agents:
  cloud:
    adapter: simgrid
    source: cloud.cpp
    flags: [-O0]
    args: ["--log=host_energy.threshold:warning"]
    parameters: { vmsPerRound: 3, bandwidth: 125e6, latency: 0.01 }
  air: { adapter: fmu, path: air, step: 10s, inputs: exact }
  plant: { adapter: fmu, path: chiller, step: 1min, inputs: exact }
couplings:
  - { from: cloud.P_load, to: air.P_load }
  - { from: air.Q_cooling, to: plant.Q_cooling }
  - { from: plant.chiller, to: air.chiller }
  - { from: plant.chiller, to: cloud.chiller }
  - { from: air.power, to: cloud.power }
observers:
  results:
    ports:
      [
        cloud.P_load,
        air.T_out,
        plant.chiller,
        air.power,
        cloud.deployed,
        cloud.saved,
        cloud.lost,
        cloud.P_backup,
      ]
