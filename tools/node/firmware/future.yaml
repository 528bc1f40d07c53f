# A version of the package that is yet to be written.
packages: [!include bare.yaml]
substitutions:
  action: lp50xx_i2c_v99
