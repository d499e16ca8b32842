import subprocess
import sys

SCRIPT = """
from vmass.workers import process_pool
print("started")
with process_pool(2) as pool:
    print(pool.map(abs, [-1, -2]))
"""


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("started\n[1, 2]\n", "")
