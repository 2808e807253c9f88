# Two mosaik simulators and a table. See README.md.
version: 1
time: { stop: 1d }

agents:
  operator: { adapter: table, path: limit.csv }
  houses:
    adapter: mosaik
    python: houses:Houses # a class, as in mosaik's "python"
    resolution: 1min
    entities:
      - { model: House, parameters: { peak_kw: 3 } }
      - { model: House, parameters: { peak_kw: 5 } }
  battery:
    adapter: mosaik
    command: "%(python)s battery.py %(addr)s" # a program, as in mosaik's "cmd"
    resolution: 1min
    entities: [{ model: Battery, parameters: { capacity_kwh: 10 } }]
    # An input with several sources lists them, and gets a port <input>@<source> for each.
    sources: { Battery.load_kw: [houses.House_0, houses.House_1] }

couplings:
  - { from: operator.limit_kw, to: battery.Battery.limit_kw }
  - { from: houses.House_0.kw, to: battery.Battery.load_kw@houses.House_0 }
  - { from: houses.House_1.kw, to: battery.Battery.load_kw@houses.House_1 }

observers:
  results:
    ports: [houses.House_0.kw, houses.House_1.kw, battery.Battery.grid_kw, battery.Battery.stored_kwh]
