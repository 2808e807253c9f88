# A chiller fails in a data centre: SimGrid beside one FMU. See README.md.
time: { stop: 30min }
agents:
  cloud:
    adapter: simgrid
    source: cloud.cpp
    flags: [-O0] # compiles sooner, and the work is done in SimGrid anyway
    args: ["--log=host_energy.threshold:warning"] # or each machine reports its joules at the end
    parameters: { vmsPerRound: 3, bandwidth: 125e6, latency: 0.01 } # bytes and seconds
  room: { adapter: fmu, path: room, step: 10s, inputs: exact }
couplings:
  - { from: cloud.P_load, to: room.P_load }
  - { from: room.chiller, to: cloud.chiller }
  - { from: room.power, to: cloud.power }
observers:
  results:
    ports:
      [
        cloud.P_load,
        room.T_out,
        room.chiller,
        room.power,
        cloud.deployed,
        cloud.saved,
        cloud.lost,
        cloud.P_backup,
      ]
