"""Make `city.fcd.xml.gz` and `city-units.csv` beside this script, with SUMO.

    uv run --no-project --with eclipse-sumo==1.28.0 make_city.py

The city is a grid of two-lane streets with traffic lights. A roadside unit stands at every other crossing.
"""

import gzip
import os
import re
import subprocess
import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from sumo import SUMO_HOME

CROSSINGS, BLOCK = 7, 200  # along each side; metres
FILLING, RECORDED = 120, 200  # seconds: the streets fill up before the recording starts
SECONDS_BETWEEN_CARS, SEED = 3, 1


def simulate(folder: Path) -> str:
    """Run SUMO in a scratch folder, and return its floating car data."""
    home, end = Path(SUMO_HOME), FILLING + RECORDED

    def run(program: list[str | Path], options: str) -> None:
        subprocess.run([*program, *options.split()], cwd=folder, env=os.environ | {"SUMO_HOME": SUMO_HOME}, check=True)

    run(
        [home / "bin" / "netgenerate"],
        f"--grid --grid.number {CROSSINGS} --grid.length {BLOCK} --default.lanenumber 2 --tls.guess -o city.net.xml",
    )
    run(
        [sys.executable, home / "tools" / "randomTrips.py"],
        f"-n city.net.xml -r city.rou.xml --end {end} --period {SECONDS_BETWEEN_CARS} --min-distance 600 --seed {SEED}",
    )
    run(
        [home / "bin" / "sumo"],
        f"-n city.net.xml -r city.rou.xml --end {end} --seed {SEED} --no-step-log --xml-validation never "
        f"--fcd-output city.fcd.xml --fcd-output.attributes x,y --device.fcd.begin {FILLING}",
    )
    return (folder / "city.fcd.xml").read_text(encoding="utf-8")


if __name__ == "__main__":
    here = Path(__file__).parent
    with TemporaryDirectory() as scratch:
        undated = re.sub(r"generated on \S+", "generated", simulate(Path(scratch)), count=1)
    (here / "city.fcd.xml.gz").write_bytes(gzip.compress(undated.encode(), mtime=0))
    places = product(range(0, CROSSINGS * BLOCK, 2 * BLOCK), repeat=2)
    units = "".join(f"unit-{number},{x},{y}\n" for number, (x, y) in enumerate(places, 1))
    (here / "city-units.csv").write_text(f"id,x,y\n{units}", encoding="utf-8", newline="\n")
