import sys

from linkstat.cli.main import main

sys.exit(main())
