version: 1
scenario: scenario.yaml
set: {duration: 5s}
cases:
  kept: {}
  lru: {policies.eviction: lru}
vary: {uavs.cache: [1MB, 3MB]}
seeds: 2
plots: [{x: uavs.cache, y: hit_ratio}]
