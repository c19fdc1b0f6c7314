import sys

from pds4kit.cli import main

if __name__ == "__main__":
    sys.exit(main())
