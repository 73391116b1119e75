# Two minutes of the paper's network at four times the speed, with a new placement half-way.
version: 1
duration: 120s
speed: 4
policies:
  period: 20s
swaps:
  - {at: 60s, seam: placement, policy: degree}
