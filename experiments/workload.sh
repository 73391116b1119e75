# What `docker compose run --rm workload` runs: five seconds of requests under each placement.
set -eu

for placement in degree cps2du; do
    skycache ctl swap placement "$placement"
    skycache ctl workload start --zipf 1.1 --interval 1s --duration 5s --wait
done
