import pytest

from skycache.files.documents import dump_yaml
from skycache.model.errors import InputError
from skycache.scenario.loading import BUNDLED, Draft
from skycache.scenario.overrides import Override


def load(name="paper", *sets):
    return Draft.read(name, [Override.parse(text) for text in sets]).check()


def written(folder, text):
    path = folder / "s.yaml"
    path.write_text(text, encoding="utf-8")
    return path


def test_the_defaults_are_row_5_of_the_paper(tmp_path):
    spelt_out = """
        version: 1
        seed: 1
        duration: null
        warmup: 0s
        speed: 1
        transport: iperf3
        topology: {source: barcelona, uavs: null, server: null}
        uavs: {cache: 100MB, max_active: null, battery: 12kJ, server_battery: null,
               fly_power: 11W, altitude: 100m, mobility: hover}
        users: {per_uav: 1, cache: 50MB}
        catalog: {contents: 1000, size: [8MB, 12MB]}
        workload: {zipf: 1.1, interval: 1s}
        policies:
          period: 60s
          placement: {name: cps2du, alpha: 0.5, beta: 0.5, w_s: 0.1, w_n: 0.2, w_h: 0.7}
          selection: cps2du
          replication: once
          eviction: popularity
          prefetch: none
        swaps: []
        faults: []
        plugins: []
        grants: []
    """
    assert load(written(tmp_path, spelt_out)) == load() == load(written(tmp_path, ""))


def test_a_heading_with_nothing_under_it_is_empty(tmp_path):
    text = "swaps:\nfaults:\nplugins:\ngrants:\ngroups:\nweights:\nuavs:\n"
    assert load(written(tmp_path, f"{text}users:\n  hotspots:\n  deadlines:\n")) == load()


@pytest.mark.parametrize("name", [path.stem for path in sorted(BUNDLED.glob("*.yaml"))])
@pytest.mark.parametrize("change", ["seed=2", "workload=none", "uavs.battery=unlimited"])
def test_a_resolved_scenario_reads_back_the_same(tmp_path, name, change):
    scenario = load(name, change)
    assert load(written(tmp_path, dump_yaml(scenario.as_data()))) == scenario


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "seed: 1\nuavs:\n  cash: 1MB",
            r"s.yaml, line 3: uavs.cash: unknown key; did you mean 'cache'",
        ),
        ("uavs: {cache: 5 parsecs}", r"line 1: uavs.cache: expected a number"),
        ("uavs: {cache: -1}", r"uavs.cache: should be greater than or equal to 0"),
        ("policies:\n  placement: degre", r"line 2: policies.placement: .*did you mean 'degree'"),
        (
            "policies: {placement: {name: degree, alpha: 1}}",
            r"policies.placement.alpha: unknown key",
        ),
        ("swaps: [{at: 1, seam: eviction, policy: degree}]", r"swaps.0.policy: no eviction policy"),
        ("faults: [{at: 1, state: down}]", r"faults.0: needs either `uav` or `link`"),
        ("policies: {eviction: belady}", r"grants: the policy 'belady' needs `grants: \[future\]`"),
        ("version: 2\nnew_key: 1", r"version 2 is newer"),
        ("seed: 1\nseed: 2", r"line 2: 'seed' is given twice"),
        ("- a list", r"not a scenario"),
    ],
)
def test_a_mistake_is_named_in_one_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as raised:
        load(written(tmp_path, text))
    assert "\n" not in str(raised.value)


def test_an_override_reaches_into_a_bare_policy_name(tmp_path):
    path = written(tmp_path, "policies: {placement: degree}")
    assert load(path, "policies.placement.weighted=true").policies.placement == (
        "degree",
        {"weighted": True},
    )


def test_an_override_keeps_a_bare_count_of_regions(tmp_path):
    path = written(tmp_path, "workload: {regions: 4}")
    regions = load(path, "workload.regions.shared=0.3").workload.regions
    assert (regions.count, regions.shared) == (4, 0.3)


def test_an_override_replaces_the_whole_value(tmp_path):
    uavs = load(written(tmp_path, "uavs: {cache: 1MB, altitude: 50m}"), "uavs={cache: 2MiB}").uavs
    assert (uavs.cache, uavs.altitude) == (2 * 2**20, 100)


def test_a_path_is_relative_to_where_it_was_written(tmp_path, monkeypatch):
    (tmp_path / "deep").mkdir()
    path = written(tmp_path / "deep", "workload: {trace: a.csv}")
    monkeypatch.chdir(tmp_path)
    assert load(path).workload.trace == str(tmp_path / "deep/a.csv")
    assert load(path, "workload.trace=a.csv").workload.trace == str(tmp_path / "a.csv")
