"""The option by which CI refuses a skipped test."""

import shutil
import subprocess
import sys

import pytest

from tests.support import NO_SHARED, ROOT


@pytest.mark.parametrize(
    ("arguments", "status"),
    [([], 0), (["--fail-skipped=Java"], 0), (["--fail-skipped=shared"], 1), (["--fail-skipped=shared", "-n1"], 1)],
)
def test_a_skip_fails_the_run_only_for_the_given_reason(arguments, status, tmp_path):
    shutil.copy(ROOT / "conftest.py", tmp_path)
    (tmp_path / "test_it.py").write_text(f"import pytest\ndef test_it(): pytest.skip({NO_SHARED!r})")
    done = subprocess.run([sys.executable, "-m", "pytest", *arguments], cwd=tmp_path, capture_output=True, check=False)
    assert (done.returncode, b"test_it may not be skipped" in done.stdout) == (status, bool(status))
