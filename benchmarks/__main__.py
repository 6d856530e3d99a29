"""Every benchmark in turn: `make bench`. Each also runs alone, as in `python -m benchmarks.accuracy`."""

import subprocess
import sys

for name in ("accuracy", "cost", "terms", "alerts", "speed"):
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
