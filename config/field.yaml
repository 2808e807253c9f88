# The physical side of the smart-grid demo. Run it together with centre.yaml, in either order.
scenario: ../examples/smart-grid/scenario.yaml
run: smart-grid
nats: { servers: ["nats://127.0.0.1:4222"] }
agents: [weather, feeder, "inverter[*]", "meter[*]", results]
out: ../runs/smart-grid-field
