import json

import pytest

from swarmshop import InputError
from swarmshop.conf.loader import PRESETS, as_dict, load_settings, parse_assignments, read_yaml


def test_later_layers_win_over_earlier_ones_and_the_preset():
    settings = load_settings({"swarm": {"particles": 5}, "seed": 1}, {"preset": "paper", "seed": 2})
    assert (settings.swarm.particles, settings.seed, settings.stop.iterations) == (5, 2, 2000)
    assert settings.communication.modes == []


def test_the_default_is_memetic_for_ten_seconds():
    settings = load_settings()
    assert (settings.preset, settings.stop.time_limit, settings.islands.count) == (
        "memetic",
        10,
        "auto",
    )


@pytest.mark.parametrize(
    ("layers", "limits"),
    [
        ([{"preset": "paper", "stop.time_limit": 3}], (3, None)),
        ([{"stop": {"iterations": 3}}], (None, 3)),
        ([{"stop.iterations": 3}, {"stop.time_limit": 4}], (4, 3)),
        ([{"stop.target": 900}], (10, None)),
    ],
)
def test_a_users_limit_replaces_both_of_the_presets(layers, limits):
    stop = load_settings(*layers).stop
    assert (stop.time_limit, stop.iterations) == limits


@pytest.mark.parametrize("preset", [path.stem for path in PRESETS.glob("*.yaml")])
def test_settings_survive_a_round_trip_through_json(preset):
    settings = load_settings({"preset": preset})
    assert load_settings(json.loads(json.dumps(as_dict(settings)))) == settings


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("swarm.particle=3", "Unknown setting 'swarm.particle'. Did you mean 'swarm.particles'?"),
        ("swarm.particles=0", "'swarm.particles' is 0, but must be from 1"),
        ("swarm.particles=many", "a whole number or 'auto'"),
        ("swarm.particles=2.5", "'swarm.particles' cannot be 2.5"),
        ("swarm=3", "group of settings"),
        ("seed=true", "is not a switch"),
        ("seed=-1", "'seed' is -1"),
        ("seed=${oc.env:HOME}", "plain value"),
        ("stop.time_limit=.nan", "'stop.time_limit' is nan"),
        pytest.param(f"stop.iterations={10**400}", "far too large", id="huge"),
        ("stop.time_limit=null", "A run needs a limit"),
        ("stop.iterations=soon", "It takes a whole number"),
        ("decoder.kind=actve", "Did you mean 'active'?"),
        ("preset=papr", "Did you mean 'paper'?"),
        ("communication.modes=write_back", "It takes a list"),
        ("communication.modes=[writeback]", "Did you mean 'write_back'?"),
        ("communication.modes=[a", "not valid YAML"),
        ("communication.modes=[missing.py:Mode]", "cannot read missing.py"),
        ("islands.overrides=[{seed: 1}]", "islands.overrides[0]: Unknown setting 'seed'"),
        ("options.Nobody.x=1", "no plug-in of that class"),
        ("format=2", "Upgrade swarmshop"),
        ("particles", "key=value"),
        ("10:30", 'in quotation marks, as in "2027-01-04 10:30"'),
    ],
)
def test_a_bad_setting_is_refused_by_name(word, message):
    with pytest.raises(InputError) as error:
        load_settings(parse_assignments([word]))
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"seed: 1\nseed: 2\n", "line 2: .* given twice"),
        (b"seed: 1\n\tx: 2\n", "line 2"),
        (b"stop: &a {target: *a}\n", "line 1: .* recursive"),
        (b"- 1\n", "not a list"),
        (b"seed: \xff\n", "not YAML text"),
        (b"seed: !!python/object/apply:os.getpid []\n", "line 1"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, content, message):
    (tmp_path / "a.yaml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "a.yaml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_from_windows_are_read(tmp_path, encoding):
    (tmp_path / "a.yaml").write_bytes("seed: 3\r\nstop: {time_limit: 1e2}\r\n".encode(encoding))
    assert read_yaml(tmp_path / "a.yaml") == {"seed": 3, "stop": {"time_limit": 100}}


def test_a_plug_in_must_fit_its_seam_and_an_edit_shows_in_the_settings(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("class Mine:\n    def move(self, swarms): ...\n")
    before = load_settings({"swarm.move": "mine.py:Mine"}, base=tmp_path).digests
    with pytest.raises(InputError, match="`send` and `receive`"):
        load_settings({"communication.modes": ["mine.py:Mine"]}, base=tmp_path)
    file.write_text(file.read_text() + "# edited\n")
    assert load_settings({"swarm.move": "mine.py:Mine"}, base=tmp_path).digests != before
