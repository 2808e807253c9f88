# The network and control side of the smart-grid demo. Run it together with field.yaml, in either order.
scenario: ../examples/smart-grid/scenario.yaml
run: smart-grid
nats: { servers: ["nats://127.0.0.1:4222"] }
agents: [wan, control, traffic]
out: ../runs/smart-grid-centre
