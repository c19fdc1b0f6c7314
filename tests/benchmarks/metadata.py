"""A dataless volume of 4 MB."""

from tests.benchmarks.measuring import compare, process
from tests.support import REFERENCE


def stationxml(folder):
    volume, out = REFERENCE / "seed/dataless/AI.dataless", folder / "AI.xml"
    ours = process("-m", "seedkit", "convert", volume, "-o", out, "--overwrite")
    theirs = process("-c", f"import obspy; obspy.read_inventory({str(volume)!r}).write({str(out)!r}, 'STATIONXML')")
    compare("AI.dataless to StationXML", ours, "ObsPy", theirs)
