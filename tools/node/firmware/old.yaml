# The package of the first release, which has only the first version of the action.
packages: [!include board.yaml, !include first_package.yaml]
