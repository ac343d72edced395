"""The ``h2flow`` command of an installed package."""

import os
import signal
import subprocess
import sys

from h2flow import _sql
from h2flow._errors import Error
from h2flow._program import binary


def main() -> None:
    if sys.argv[1:2] == ["sql"]:
        sys.exit(_sql.main(sys.argv[2:]))
    try:
        command = [binary(), *sys.argv[1:]]
    except Error as error:
        sys.exit(f"h2flow: {error}")
    if sys.platform == "win32":
        # Windows cannot replace a process. The program gets Ctrl-C from the console and needs time to save.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    else:
        os.execv(command[0], command)


if __name__ == "__main__":
    main()
