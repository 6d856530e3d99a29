"""Every benchmark in turn: `make bench`. Each also runs alone, as in `python -m benchmarks.accuracy`."""

import subprocess
import sys

missed = []
for name in ("accuracy", "cost", "terms", "alerts", "causes", "fixes", "standouts", "speed"):
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
        missed.append(name)
sys.exit(f"Missed a target or failed: {', '.join(missed)}" if missed else 0)
