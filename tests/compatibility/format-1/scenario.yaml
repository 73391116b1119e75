version: 1
seed: 7
duration: 20s
topology: {source: grid, uavs: 4, server: u00}
uavs: {cache: 3MB, battery: 2kJ}
users: {cache: 2MB}
catalog: {contents: 20, size: [500kB, 1MB]}
workload: {zipf: 0.9, interval: 500ms}
plugins: [plugin.py]
policies:
  period: 5s
  placement: {name: kept, spare: 1}
  selection: kept
  replication: kept
  eviction: kept
  prefetch: kept
swaps: [{at: 10s, seam: placement, policy: cps2du}]
faults: [{at: 5s, link: [u00, u01], state: down}, {at: 8s, link: [u00, u01], state: up}]
