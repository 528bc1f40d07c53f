"""The supported chips, a file to a family."""

from . import lp50xx, lp55281, tlc5952

MODELS = {model.name: model for family in (lp50xx, lp55281, tlc5952) for model in family.MODELS}
