import pytest

from support import Runner


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    """Open MPI can fail to start while another job, in the same TMPDIR, is ending."""
    directory = tmp_path_factory.mktemp("scratch")
    monkeypatch.setenv("TMPDIR", str(directory))
    return directory


@pytest.fixture
def rkdleg(tmp_path):
    runner = Runner(tmp_path)
    yield runner
    runner.kill_all()
