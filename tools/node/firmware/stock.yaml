# The package as it comes.
packages: [!include board.yaml, !include lp50xx.yaml]
