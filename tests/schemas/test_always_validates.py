import os
import subprocess
import sys

NEGATIVE_PLAN = """
import numpy as np
from warrantycast.schemas.kinds import SALES_PLAN
from warrantycast.schemas.rows import broken_rules
print(*(reason for reason, _ in broken_rules(SALES_PLAN, {"planned_units": np.array([-1.0])})))
"""


def test_panderas_switches_in_the_environment_let_no_impossible_row_in():
    switches = {"PANDERA_VALIDATION_ENABLED": "False", "PANDERA_VALIDATION_DEPTH": "SCHEMA_ONLY"}
    printed = subprocess.check_output([sys.executable, "-c", NEGATIVE_PLAN], env=os.environ | switches)
    assert printed.strip() == b"planned_units is below 0"
