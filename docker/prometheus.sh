# Prometheus takes a token only from a file, and the testbed's may be in the environment.
set -eu

printf %s "${SKYCACHE_TOKEN:-$(cat /experiments/.skycache-token)}" >/tmp/token
exec prometheus --config.file=/etc/skycache/prometheus.yml --storage.tsdb.path=/prometheus
