#!/usr/bin/env bash
# Makes five minutes of traffic with SUMO on a street grid, and simulates its cars and
# walkers as users, under a UAV at every crossing. Needs `pip install eclipse-sumo`, or Debian's sumo.
# Usage: examples/sumo_drive.sh [FOLDER]
set -euo pipefail
for program in netgenerate sumo skycache; do
    command -v "$program" >/dev/null || { echo "$program is not on the PATH" >&2; exit 1; }
done
mkdir "${1:-sumo-drive}"
cd "${1:-sumo-drive}"

# Crossings are named A0 to E2, from the south-west, which is at (0, 0) as in skycache's grid.
netgenerate --grid --grid.x-number 5 --grid.y-number 3 --grid.length 300 --sidewalks.guess \
    --output-file streets.net.xml

cat >traffic.rou.xml <<'END'
<routes>
    <flow id="east" from="A0B0" to="D2E2" begin="0" end="240" period="20"/>
    <flow id="west" from="E1D1" to="B0A0" begin="0" end="240" period="30"/>
    <personFlow id="walker" begin="0" end="120" period="40">
        <walk from="B1C1" to="C1C2"/>
    </personFlow>
</routes>
END

sumo --net-file streets.net.xml --route-files traffic.rou.xml --end 300 --seed 1 \
    --no-step-log --fcd-output drive.xml.gz

cat >drive.yaml <<'END'
duration: 300s
topology: {source: grid, uavs: 15, columns: 5, spacing: 300m}
uavs: {mobility: fixed, coverage: 250m, backhaul: 20Mbps, hover_period: 1s}
users:
  mobility: {trace: drive.xml.gz}
  hysteresis: 10m
catalog: {contents: 100, size: 2MB}
END

skycache simulate drive.yaml --out run
