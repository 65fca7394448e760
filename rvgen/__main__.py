"""`python -m rvgen`."""

from rvgen.cli.main import main

main()
