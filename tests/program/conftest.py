import pytest

from support import Runner


@pytest.fixture
def rkdleg(tmp_path):
    runner = Runner(tmp_path)
    yield runner
    runner.kill_all()
