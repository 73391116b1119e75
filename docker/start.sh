# Starts a testbed in the mounted experiments/ folder. Arguments go to `skycache up`.
set -eu

if [ ! -w . ]; then
    echo "error: user $(id -u) cannot write to experiments/;" \
        "set SKYCACHE_USER=$(stat -c %u:%g .), which owns it" >&2
    exit 2
fi

# The shell that runs compose completes the path from one folder up.
scenario=${SKYCACHE_SCENARIO:-scenario.yaml}
scenario=${scenario#./}
exec skycache up --host 0.0.0.0 "$@" -- "${scenario#experiments/}"
