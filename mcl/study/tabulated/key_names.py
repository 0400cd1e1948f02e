"""The keys that may stand beside `file`.

The table reader is slow to import, and most studies name no table. So what every study needs is here, in `keys.py`,
`attachments.py` and `parameters.py`. The rest of this folder is imported when a table is read.
"""

from mcl.study import scalars
from mcl.study.document import Entry

TABLE_KEYS = ("file", "sheet", "encoding", "delimiter", "decimal", "header_row")
OBSERVATION_KEYS = (*TABLE_KEYS, "where", "column", "units")
PATH_KEYS = (*OBSERVATION_KEYS, "along", "bounds")
PARAMETER_KEYS = (*OBSERVATION_KEYS, "along", "names")


def wants_units(entry: Entry) -> bool:
    return "units" in entry.mapping and scalars.flag(entry.mapping["units"])
