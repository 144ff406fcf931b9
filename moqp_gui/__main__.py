"""`python -m moqp_gui` is the `moqp` command."""

import sys

from moqp_gui.launch import main

if __name__ == "__main__":
    sys.exit(main())
